(* s is within the distance d of x + i y. *)
Definition near (x y d : Q) (s : C) := Cmod (s - (Q2R x, Q2R y)) <= Q2R d.

(* Lemmas *)
(* Rectangles in the complex plane, with the interval arithmetic of the Interval library *)
From Interval Require Specific_bigint Specific_ops Float_full Interval Xreal.
Module Floats := Specific_ops.SpecificFloat Specific_bigint.BigIntRadix2.
Module Iv := Float_full.FloatIntervalFull Floats.
Module Jv := Interval.IntervalExt Iv.
Definition encloses (i : Iv.type) (x : R) := Interval.contains (Iv.convert i) (Xreal.Xreal x).
Definition box := (Iv.type * Iv.type)%type.
Definition inside (b : box) (x : C) := encloses (fst b) (fst x) /\ encloses (snd b) (snd x).
Definition plane : box := (Iv.nai, Iv.nai).
Definition positive_interval i := match Iv.sign_strict i with Xreal.Xgt => true | _ => false end.
Definition avoids_zero (b : box) :=
  (positive_interval (fst b) || positive_interval (Iv.neg (fst b)) || positive_interval (snd b) || positive_interval
    (Iv.neg (snd b)))%bool.
Inductive constant :=
  | Unknown | Imaginary | Circle | Root (n : Z) | Logarithm (e : formula)
  | Exponential (e : formula) | Equal (e : formula) | Near (x y d : Q).
Definition describes env d (c : C) :=
  match d with
  | Unknown => True | Imaginary => c = Ci | Circle => c = PI | Root n => c = sqrt (IZR n)
  | Logarithm e => c = ln (fst (value env e)) | Exponential e => cexp (value env e) = c | Equal e => value env e = c
  | Near x y d => near x y d c
  end.

Lemma inside_plane x : inside plane x.
Proof. now split. Qed.
Lemma positive_ok i x : encloses i x -> positive_interval i = true -> 0 < x.
Proof.
  unfold positive_interval. generalize (Iv.sign_strict_correct i). destruct Iv.sign_strict; try easy. intros H X _.
  apply (H _ X).
Qed.
Lemma avoids_zero_ok b x : inside b x -> avoids_zero b = true -> x <> 0.
Proof.
  intros [X Y] H ->. unfold avoids_zero in H. rewrite !Bool.orb_true_iff in H. simpl in X, Y.
  pose proof (Jv.neg_correct _ _ X) as NX. pose proof (Jv.neg_correct _ _ Y) as NY. destruct H as [[[H|H]|H]|H];
    [apply (positive_ok _ _ X) in H|apply (positive_ok _ _ NX) in H|apply (positive_ok _ _ Y) in H|apply (positive_ok _
      _ NY) in H]; lra.
Qed.
Ltac enclose := unfold encloses in *; repeat lazymatch goal with
  | |- Interval.contains (Iv.convert ?i) _ => lazymatch i with
    | Iv.add _ _ _ => apply Jv.add_correct | Iv.sub _ _ _ => apply Jv.sub_correct | Iv.mul _ _ _ => apply Jv.mul_correct
    | Iv.div _ _ _ => apply Jv.div_correct | Iv.neg _ => apply Jv.neg_correct | Iv.sqr _ _ => apply Jv.sqr_correct
    | Iv.sqrt _ _ => apply Jv.sqrt_correct | Iv.exp _ _ => apply Jv.exp_correct | Iv.ln _ _ => apply Jv.ln_correct
    | Iv.cos _ _ => apply Jv.cos_correct | Iv.sin _ _ => apply Jv.sin_correct | Iv.pi _ => apply Iv.pi_correct
    | Iv.fromZ _ _ => apply Iv.fromZ_correct | _ => assumption
  end end.

Section Boxes.
Variable bits : positive.
Notation p := (Floats.PtoP bits).
Notation number := (Iv.fromZ p).
Definition box_real i : box := (i, number 0).
Definition box_opp (a : box) : box := (Iv.neg (fst a), Iv.neg (snd a)).
Definition box_add (a b : box) : box := (Iv.add p (fst a) (fst b), Iv.add p (snd a) (snd b)).
Definition box_mul (a b : box) : box :=
  (Iv.sub p (Iv.mul p (fst a) (fst b)) (Iv.mul p (snd a) (snd b)),
    Iv.add p (Iv.mul p (fst a) (snd b)) (Iv.mul p (snd a) (fst b))).
Definition box_norm (a : box) := Iv.add p (Iv.sqr p (fst a)) (Iv.sqr p (snd a)).
Definition box_inv (a : box) : box := (Iv.div p (fst a) (box_norm a), Iv.div p (Iv.neg (snd a)) (box_norm a)).
Definition box_exp (a : box) : box := let r :=
  Iv.exp p (fst a) in (Iv.mul p r (Iv.cos p (snd a)), Iv.mul p r (Iv.sin p (snd a))).
Fixpoint box_pow a k := match k with O => box_real (number 1) | S k => box_mul a (box_pow a k) end.
Fixpoint box_value (l : list box) e :=
  match e with
  | Num n => box_real (number n) | Big n => box_real (number (BigZ.to_Z n)) | Var i => nth i l plane
  | Opp a => box_opp (box_value l a) | Pow a k => box_pow (box_value l a) k
  | Plus a b => box_add (box_value l a) (box_value l b) | Minus a b => box_add (box_value l a) (box_opp (box_value l b))
  | Times a b => box_mul (box_value l a) (box_value l b) | Over a b => box_mul (box_value l a) (box_inv (box_value l b))
  end.
Definition box_abs a := Iv.sqrt p (box_norm a).
Definition fraction_box q := Iv.div p (number (Qnum q)) (number (Zpos (Qden q))).
Definition box_point x y : box := (fraction_box x, fraction_box y).
Definition box_around (a : box) r : box :=
  let widened i := Iv.join (Iv.sub p i r) (Iv.add p i r) in (widened (fst a), widened (snd a)).
Definition box_disc x y d := box_around (box_point x y) (fraction_box d).
Definition smaller i j := positive_interval (Iv.sub p j i).
Definition box_constant l d : box :=
  match d with
  | Unknown => plane | Imaginary => (number 0, number 1) | Circle => box_real (Iv.pi p)
  | Root n => box_real (Iv.sqrt p (number n))
  | Logarithm e => box_real (Iv.ln p (fst (box_value (plane :: plane :: l) e)))
  | Exponential e => box_exp (box_value (plane :: plane :: l) e) | Equal e => box_value (plane :: plane :: l) e
  | Near x y d => box_disc x y d
  end.
(* Each round encloses the constants that are defined from those of the round before. *)
Fixpoint box_constants rounds ds :=
  match rounds with O => map (fun _ => plane) ds | S k => map (box_constant (box_constants k ds)) ds end.

Lemma inside_real i x : encloses i x -> inside (box_real i) (RtoC x).
Proof. split; [easy|apply Iv.fromZ_correct]. Qed.
Lemma inside_opp a x : inside a x -> inside (box_opp a) (- x).
Proof. intros []. split; cbn [box_opp Copp fst snd]; enclose. Qed.
Lemma inside_add a b x y : inside a x -> inside b y -> inside (box_add a b) (x + y).
Proof. intros [] []. split; cbn [box_add Cplus fst snd]; enclose. Qed.
Lemma inside_mul a b x y : inside a x -> inside b y -> inside (box_mul a b) (x * y).
Proof. intros [] []. split; cbn [box_mul Cmult fst snd]; enclose. Qed.
Lemma inside_norm a x : inside a x -> encloses (box_norm a) (fst x ^ 2 + snd x ^ 2).
Proof. intros []. rewrite <- !Rsqr_pow2. unfold box_norm. enclose. Qed.
Lemma inside_inv a x : inside a x -> inside (box_inv a) (/ x).
Proof. intros H. pose proof (inside_norm _ _ H). destruct H. split; cbn [box_inv Cinv fst snd]; enclose. Qed.
Lemma inside_exp a x : inside a x -> inside (box_exp a) (cexp x).
Proof. intros []. split; cbn [box_exp cexp fst snd]; enclose. Qed.
Lemma inside_pow a x k : inside a x -> inside (box_pow a k) (x ^ k).
Proof. intros H. induction k; [apply inside_real, Iv.fromZ_correct|now apply inside_mul]. Qed.
Lemma inside_abs a x : inside a x -> encloses (box_abs a) (Cmod x).
Proof. intros H. apply inside_norm in H. unfold box_abs, Cmod. enclose. Qed.
Lemma inside_fraction q : encloses (fraction_box q) (Q2R q).
Proof. apply Jv.div_correct; apply Iv.fromZ_correct. Qed.
Lemma inside_point x y : inside (box_point x y) (Q2R x, Q2R y).
Proof. split; apply inside_fraction. Qed.
Lemma inside_around a i c r (s : C) :
  inside a c -> encloses i r -> - r <= fst (s - c) <= r /\ - r <= snd (s - c) <= r -> inside (box_around a i) s.
Proof.
  intros [X Y] Hr H. simpl in H. split; cbn [box_around fst snd];
    [apply (Jv.join_correct _ _ (fst c - r) (fst c + r))|apply (Jv.join_correct _ _ (snd c - r) (snd c + r))];
    try lra; enclose.
Qed.
Lemma inside_disc x y d s : near x y d s -> inside (box_disc x y d) s.
Proof. intros H. apply (inside_around _ _ _ _ _ (inside_point x y) (inside_fraction d)), parts_Cmod, H. Qed.
Lemma smaller_ok x y {i j} : smaller i j = true -> encloses i x -> encloses j y -> x < y.
Proof. intros H X Y. apply (positive_ok _ (y - x)) in H; [lra|enclose]. Qed.
Lemma inside_value l env rest e : Forall2 inside l env -> inside (box_value l e) (value (env ++ rest) e).
Proof.
  intros H. induction e; cbn [box_value value].
  - apply inside_real, Iv.fromZ_correct.
  - apply inside_real, Iv.fromZ_correct.
  - revert i. induction H; intros [|i]; cbn [nth app]; auto using inside_plane.
  - now apply inside_opp.
  - now apply inside_pow.
  - now apply inside_add.
  - now apply inside_add, inside_opp.
  - now apply inside_mul.
  - now apply inside_mul, inside_inv.
Qed.
Definition described ds K := Forall2 (describes (RtoC 0 :: RtoC 0 :: K)) ds K.
Lemma inside_constants ds K rounds : described ds K -> Forall2 inside (box_constants rounds ds) K.
Proof.
  assert (M : forall (P : constant -> C -> Prop) g,
    Forall2 P ds K -> (forall d c, P d c -> inside (g d) c) -> Forall2 inside (map g ds) K).
  { induction 1; constructor; auto. }
  intros H. induction rounds; apply (M _ _ H); intros d c D; [apply inside_plane|].
  assert (V :
    forall e, inside (box_value (plane :: plane :: box_constants rounds ds) e) (value (RtoC 0 :: RtoC 0 :: K) e)).
  { intros e. rewrite <- (app_nil_r (_ :: _ :: K)). apply inside_value. auto using inside_plane. }
  destruct d; cbn [describes box_constant] in *; subst; try (apply inside_real; enclose);
    [apply inside_plane|split; apply Iv.fromZ_correct|apply V|apply inside_exp, V|apply V|now apply inside_disc].
Qed.
Lemma nonzero_by_boxes rounds {ds K} e : described ds K ->
  avoids_zero (box_value (plane :: plane :: box_constants rounds ds) e) = true ->
    forall s z rest, value (s :: z :: K ++ rest) e <> 0.
Proof.
  intros D H s z rest. eapply avoids_zero_ok, H. apply (inside_value _ (s :: z :: K)).
  auto using inside_plane, inside_constants.
Qed.

(* A monic polynomial is divided by s - x for each approximate root x in turn. If the remainders are small enough,
   every root lies within 1/closeness of some x. *)
Fixpoint monic_at (l : list C) (s : C) : C := match l with [] => 1 | c :: l => c + s * monic_at l s end.
Fixpoint deflate x c l : box * list box :=
  match l with [] => (box_add c x, []) | d :: l => let (r, q) := deflate x d l in (box_add c (box_mul x r), r :: q) end.
Variable (test : box -> bool) (closeness : Iv.type).
Fixpoint located (xs : list box) l bound :=
  match xs, l with
  | _, [] => positive_interval (Iv.sub p (number 1) bound)
  | x :: xs, c :: l => let (r, q) := deflate x c l in
      (test (box_around x (Iv.div p (number 1) closeness)) &&
       located xs q (Iv.mul p (Iv.add p bound (box_abs r)) closeness))%bool
  | _, _ => false
  end.
Lemma deflate_ok bx x bl l : inside bx x -> Forall2 inside bl l -> forall bc c, inside bc c -> exists r q,
  inside (fst (deflate bx bc bl)) r /\ Forall2 inside (snd (deflate bx bc bl)) q /\
    forall s, monic_at (c :: l) s = r + (s - x) * monic_at q s.
Proof.
  intros X. induction 1 as [|bd d bl l D _ IH]; intros bc c H; cbn [deflate].
  - exists (c + x), []. split; [now apply inside_add|]. split; [constructor|intros; simpl; ring].
  - destruct (IH _ _ D) as (r & q & R & Q & E). destruct (deflate bx bd bl). exists (c + x * r), (r :: q).
    split; [now apply inside_add, inside_mul|]. split; [now constructor|]. intros s. cbn [monic_at] in *. rewrite E.
    ring.
Qed.
Lemma located_ok k s bxs xs : encloses closeness k -> 0 < k -> Forall2 inside bxs xs -> forall bl l bound e,
  Forall2 inside bl l -> encloses bound e -> Cmod (monic_at l s) <= e -> located bxs bl bound = true ->
    exists b, inside b s /\ test b = true.
Proof.
  intros Hk K. induction 1 as [|bx x bxs xs X _ IH]; intros bl l bound e [|bc c bl' l' Hc L] B Small H;
    cbn [located] in H; try discriminate;
    try (apply (positive_ok _ (1 - e)) in H; [simpl in Small; rewrite Cmod_1 in Small; lra|enclose]).
  destruct (deflate_ok _ _ _ _ X L _ _ Hc) as (r & q & R & Q & E). destruct (deflate bx bc bl') as [br bq].
  apply andb_prop in H as [T H].
  assert (One : (1 / k * k = 1)%R) by (field; lra). destruct (Rle_or_lt (Cmod (s - x)) (1 / k)) as [Near|Far].
  - eexists. split; [|exact T]. refine (inside_around _ _ _ _ _ X _ (parts_Cmod _ _ Near)). enclose.
  - refine (IH _ q _ ((e + Cmod r) * k)%R Q _ _ H); [apply inside_abs in R; enclose|].
    rewrite E, Cplus_comm in Small. generalize (Cmod_minus ((s - x) * monic_at q s) r). rewrite Cmod_mult.
    modulus (monic_at q s). assert (1 <= Cmod (s - x) * k) by nra. nra.
Qed.
End Boxes.

Lemma real_boxed bits {known K} t {x : R} : Forall2 inside known K -> RtoC x = value (RtoC 0 :: RtoC 0 :: K) t ->
  encloses (fst (box_value bits (plane :: plane :: known) t)) x.
Proof.
  intros H E. apply (proj1 (B := encloses (snd (box_value bits (plane :: plane :: known) t)) 0)).
  change (inside (box_value bits (plane :: plane :: known) t) x). rewrite E, <- (app_nil_r (_ :: _ :: K)).
  apply inside_value. auto using inside_plane.
Qed.
Lemma exp_of_logarithm bits rounds e {ds K} : described ds K ->
  positive_interval (fst (box_value bits (plane :: plane :: box_constants bits rounds ds) e)) = true ->
  forall x : R, RtoC x = value (RtoC 0 :: RtoC 0 :: K) e -> cexp (ln x) = value (RtoC 0 :: RtoC 0 :: K) e.
Proof.
  intros D H x E. rewrite <- E, <- RtoC_exp, exp_ln; [easy|].
  apply (positive_ok _ _ (real_boxed bits _ (inside_constants bits _ _ rounds D) E) H).
Qed.
(* exp(x) is y if their n-th powers agree, and the sum of exp(x)^j y^(n - 1 - j) is not zero. *)
Fixpoint geometric (a b : C) n : C := match n with O => 0 | S k => a ^ k + b * geometric a b k end.
Fixpoint box_geometric bits a b n :=
  match n with
  | O => box_real bits (Iv.fromZ (Floats.PtoP bits) 0)
  | S k => box_add bits (box_pow bits a k) (box_mul bits b (box_geometric bits a b k))
  end.
Lemma raises_by_boxes bits rounds n x y {ds K rest s z f a b} : let env := s :: z :: K ++ rest in
  described ds K -> valid f env -> raises env a b ->
  (let at_once := box_value bits (plane :: plane :: box_constants bits rounds ds) in
   same f (Num (Z.of_nat n) * x) a && same f (y ^ n) b &&
   avoids_zero (box_geometric bits (box_exp bits (at_once x)) (at_once y) n))%bool = true -> raises env x y.
Proof.
  intros env D V E H. cbv zeta in H. both. apply (inside_constants bits _ _ rounds) in D.
  apply (same_ok f _ _ _ V) in H, H1. unfold raises in *. cbn [value] in H, H1.
  rewrite <- H, <- H1, <- INR_IZR_INZ, <- cexp_power in E. apply difference.
  assert (G : forall u v k, geometric u v k * (u - v) = u ^ k - v ^ k).
  { induction k; simpl; [|transitivity (u ^ k * (u - v) + v * (geometric u v k * (u - v))); [|rewrite IHk]]; ring. }
  apply (cancel (geometric (cexp (value env x)) (value env y) n)); [|rewrite G, E; ring]. eapply avoids_zero_ok, H0.
  assert (B : forall e, inside (box_value bits (plane :: plane :: box_constants bits rounds ds) e) (value env e)).
  { intros e. apply (inside_value _ _ (s :: z :: K)). auto using inside_plane. }
  clear - B. induction n; [apply inside_real, Iv.fromZ_correct|].
  apply inside_add; [apply inside_pow, inside_exp, B|now apply inside_mul].
Qed.
