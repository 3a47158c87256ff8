(* Lemmas *)
(* Gains may be real though their constants are not. The conjugate of each constant in L is then a formula in all, K. *)
Fixpoint replaced (l : list formula) e : formula :=
  match e with
  | Num _ | Big _ => e | Var i => nth i l 0%F | Opp a => - replaced l a | Pow a k => replaced l a ^ k
  | Plus a b => replaced l a + replaced l b | Minus a b => replaced l a - replaced l b
  | Times a b => replaced l a * replaced l b | Over a b => replaced l a / replaced l b
  end.
Definition reflected env L l := Forall2 (fun c e => Cconj c = value env e) L l.
Lemma replaced_ok {env L l} e : reflected env L l -> Cconj (value L e) = value env (replaced l e).
Proof.
  intros H. rewrite conj_value. induction e; cbn [value replaced]; try congruence.
  revert i. induction H; intros [|i]; simpl; auto.
Qed.
Lemma reflected_start env : reflected env [RtoC 0; RtoC 0] [0; 0]%F.
Proof. repeat (constructor; [apply conj_real|]). constructor. Qed.
Lemma reflected_more c e {env L l} : reflected env L l -> Cconj c = value env e -> reflected env (L ++ [c]) (l ++ [e]).
Proof. intros H E. apply Forall2_app; auto. Qed.
Lemma conj_unit : Cconj Ci = - Ci.
Proof. parts; ring. Qed.
Lemma conj_formula a b {env L l f} : reflected env L l -> valid f env -> same f (replaced l a) b = true ->
  Cconj (value L a) = value env b.
Proof. intros H V E. rewrite (replaced_ok _ H). now apply (same_ok f). Qed.
Lemma conj_exponential a d {env L l f b c} : reflected env L l -> valid f env -> raises env b c ->
  (same f (replaced l a) b && same f c d)%bool = true -> Cconj (cexp (value L a)) = value env d.
Proof. intros H V X E. both. now rewrite <- cexp_conj, (conj_formula a b H V), <- (same_ok f _ c d V). Qed.
Lemma real_by_images images l {z K f M} : usable z K f -> @follows z K M (table l) ->
  (forall s, z (Cconj s) = Cconj (z s)) ->
  (forall s, reflected (s :: z s :: K) (RtoC 0 :: RtoC 0 :: K) (0 :: 0 :: images)%F) ->
  forallb (forallb (fun e => same f (replaced (Var 0 :: Var 1 :: images) e) e)) l = true -> is_real M.
Proof.
  intros [_ V] [R A] Z H T s i j. rewrite <- (conj_twice (M (Cconj s) i j)). f_equal. revert s.
  apply everywhere; [now apply (conj_regular (fun s => M s i j))|easy|].
  assert (B : almost (fun s => M (Cconj s) i j = sample z K (table l i j) (Cconj s))).
  { destruct A as [x A]. exists (map Cconj x). intros s N. apply A. intros L. apply (in_map Cconj) in L.
    now rewrite conj_twice in L. }
  apply (almost_so _ _ (almost_and _ _ V (almost_and _ _ A B))). intros s (W & -> & ->). unfold sample.
  assert (E : reflected (s :: z s :: K) (Cconj s :: z (Cconj s) :: K) (Var 0 :: Var 1 :: images)).
  { rewrite Z. repeat (constructor; [apply conj_twice|]). specialize (H s). inversion_clear H as [|? ? ? ? _ G].
    now inversion_clear G. }
  unfold table. destruct (nth_in_or_default j (nth i l []) 0%F) as [J| ->]; [|apply conj_real].
  apply (conj_formula _ _ E W). apply (nth_test _ _ [] i) in T; [|easy]. rewrite forallb_forall in T. auto.
Qed.
