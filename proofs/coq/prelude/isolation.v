(* r is the only zero of f within the distance d of x + i y. *)
Definition only_zero (f : C -> C) (x y d : Q) (r : C) := forall s, near x y d s /\ f s = 0 <-> s = r.

(* Lemmas *)
Lemma nested (v d : nat -> R) : (forall n, Rabs (v (S n) - v n) <= d n - d (S n)) -> (forall n, 0 <= d n) ->
  exists x : R, forall n, Rabs (x - v n) <= d n.
Proof.
  intros H D. assert (M : forall n k, d (k + n)%nat - d n <= v (k + n)%nat - v n <= d n - d (k + n)%nat).
  { induction k; simpl; [|specialize (H (k + n)%nat); apply Rabs_le_between in H]; lra. }
  assert (L : forall m n, v m - d m <= v n + d n).
  { intros m n. generalize (M m n) (M n m) (D (n + m)%nat). rewrite (Nat.add_comm m n). lra. }
  destruct (completeness (fun x => exists n, x = v n - d n)%R) as (x & Upper & Least).
  { exists (v O + d O)%R. intros x [n ->]. apply L. } { now exists (v O - d O)%R, O. }
  exists x. intros n. assert (v n - d n <= x) by (apply Upper; now exists n).
  assert (x <= v n + d n) by (apply Least; intros y [m ->]; apply L). apply Rabs_le. lra.
Qed.
(* Banach's theorem for a disc *)
Lemma fixed_point (g : C -> C) c (r : R) : Cmod (g c - c) < r / 4 ->
  (forall s t, Cmod (s - c) <= r -> Cmod (t - c) <= r -> Cmod (g s - g t) <= Cmod (s - t) / 2) ->
  exists x, Cmod (x - c) <= r /\ g x - x = 0.
Proof.
  intros G H. modulus (g c - c). pose (u n := Nat.iter n g c). pose (d n := (r / 2 * (/ 2) ^ n)%R).
  assert (D : forall n, 0 <= d n) by (intros; apply Rmult_le_pos, pow_le; lra).
  assert (Half : forall n, (d (S n) = d n / 2)%R) by (intros; unfold d; simpl; lra).
  assert (Steps : forall n, Cmod (u n - c) <= r / 2 - d n /\ Cmod (u (S n) - u n) <= d n / 2).
  { induction n as [|n [X Y]]; [unfold d, u; simpl; unfold Cminus at 1; rewrite Cplus_opp_r, Cmod_0; lra|].
    generalize (Cmod_through (u n) (u (S n)) c) (D n) (H (u (S n)) (u n)). rewrite Half. unfold u in *. simpl in *.
    lra. }
  assert (Parts : forall n, let e := (d n / 2)%R in let w := u (S n) - u n in - e <= fst w <= e /\ - e <= snd w <= e)
    by (intros; apply parts_Cmod, Steps).
  destruct (nested (fun n => fst (u n)) d) as [x X], (nested (fun n => snd (u n)) d) as [y Y]; try exact D;
    try (intros n; generalize (Parts n) (Half n); cbn [fst snd Cminus Cplus Copp]; intros; apply Rabs_le; lra).
  assert (Limit : forall n, Cmod ((x, y) - u n) <= 2 * d n) by (intros; apply Cmod_parts; [apply X|apply Y]).
  clear X Y Parts. revert Limit. generalize ((x, y) : C). intros w Limit.
  assert (W : Cmod (w - c) <= r) by (generalize (Limit O); unfold d, u; simpl; lra).
  exists w. split; [easy|]. apply NNPP. intros N. apply Cmod_gt_0 in N.
  destruct (pow_lt_1_zero (/ 2)) with (y := (Cmod (g w - w) / r)%R) as [n L];
    [rewrite Rabs_pos_eq; lra|apply Rdiv_lt_0_compat; lra|].
  specialize (L n (le_n _)). apply Rabs_def2, proj1, Rlt_div_r in L; [|lra].
  generalize (Cmod_through (g (u n)) (g w) w) (H w (u n)) (Steps n) (D n) (Limit n) (Limit (S n)).
  rewrite <- (Cmod_opp (w - u (S n))), Copp_minus_distr, Half. change (u (S n)) with (g (u n)). unfold d. lra.
Qed.

Ltac boxed := repeat lazymatch goal with
  | |- inside (box_add _ _ _) _ => apply inside_add | |- inside (box_opp _) _ => apply inside_opp
  | |- inside (box_mul _ _ _) _ => apply inside_mul | |- inside (box_exp _ _) _ => apply inside_exp
  | |- inside (box_real _ _) _ => apply inside_real | |- inside (box_point _ _ _) _ => apply inside_point
  | |- inside (box_pow _ _ _) _ => apply inside_pow | |- inside (box_inv _ _) _ => apply inside_inv
  | |- inside _ _ => assumption
  | |- Interval.contains (Iv.convert (box_abs _ _)) _ => apply inside_abs
  | |- Interval.contains (Iv.convert (fraction_box _ _)) _ => apply inside_fraction
  | |- _ => progress enclose
  end.

(* Boxes for the slope of a formula between two points. Each point has boxes for s, z and the constants. *)
Section Slopes.
Variables (bits : positive) (t : Iv.type).
Notation p := (Floats.PtoP bits).
Notation "a [+] b" := (box_add bits a b) (at level 50, left associativity).
Notation "a [*] b" := (box_mul bits a b) (at level 40, left associativity).
Notation number n := (box_real bits (Iv.fromZ p n)).
Definition box_sample known (b : box) := b :: box_exp bits (box_opp (box_real bits t) [*] b) :: known.
Definition delay_slope (X A : list box) :=
  let w := box_abs bits (nth 0 X plane [+] box_opp (nth 0 A plane)) in let T := box_abs bits (box_real bits t) in
  box_around bits (box_opp (box_real bits t) [*] nth 1 X plane)
    (Iv.mul p (Iv.mul p (box_abs bits (nth 1 A plane)) w) (Iv.mul p T (Iv.mul p T (Iv.exp p (Iv.mul p w T))))).
Fixpoint power_slope d x a k :=
  match k with O => number 0 | S k => d [*] box_pow bits x k [+] a [*] power_slope d x a k end.
Definition box_slope X A := let w := delay_slope X A in fix slope e :=
  match e with
  | Var 0 => number 1 | Var 1 => w | Num _ | Big _ | Var _ => number 0 | Opp a => box_opp (slope a)
  | Plus a b => slope a [+] slope b | Minus a b => slope a [+] box_opp (slope b)
  | Times a b => slope a [*] box_value bits X b [+] box_value bits A a [*] slope b
  | Pow a k => power_slope (slope a) (box_value bits X a) (box_value bits A a) k
  | Over a b => slope a [*] box_inv bits (box_value bits A b)
  end.

Context {theta : R} {K : list C} (T : encloses t theta).
Notation val := (sample (delay theta) K).
Definition sampled X s := Forall2 inside X (s :: delay theta s :: K).
Lemma sampled_box {known b s} : Forall2 inside known K -> inside b s -> sampled (box_sample known b) s.
Proof. intros. constructor; [easy|]. constructor; [unfold delay; boxed|easy]. Qed.
Lemma sampled_value {X s} e : sampled X s -> inside (box_value bits X e) (val e s).
Proof. intros H. unfold sample. rewrite <- (app_nil_r (_ :: _ :: K)). now apply inside_value. Qed.
Definition sloped (s a : C) b (f : C -> C) :=
  exists g, regular g /\ inside b (g s) /\ forall x, f x = f a + (x - a) * g x.
Lemma sloped_const s a c : sloped s a (number 0) (fun _ => c).
Proof. exists (fun _ => RtoC 0). split; [regularity|]. split; [boxed|intros; ring]. Qed.
Lemma sloped_opp s a b f : sloped s a b f -> sloped s a (box_opp b) (fun x => - f x).
Proof.
  intros (u & U & B & E). exists (fun x => - u x). split; [regularity|]. split; [boxed|]. intros x. rewrite (E x). ring.
Qed.
Lemma sloped_plus s a b c f g : sloped s a b f -> sloped s a c g -> sloped s a (b [+] c) (fun x => f x + g x).
Proof.
  intros (u & U & B & E) (v & V & D & G). exists (fun x => u x + v x). split; [regularity|]. split; [boxed|].
  intros x. rewrite (E x), (G x). ring.
Qed.
Lemma sloped_mult s a b c y w f g : sloped s a b f -> sloped s a c g -> inside y (g s) -> inside w (f a) ->
  sloped s a (b [*] y [+] w [*] c) (fun x => f x * g x).
Proof.
  intros (u & U & B & E) (v & V & D & G) Y W. assert (regular g) by (eapply likewise; [|exact G]; regularity).
  exists (fun x => u x * g x + f a * v x). split; [regularity|]. split; [boxed|]. intros x. rewrite (E x), (G x). ring.
Qed.
Lemma sloped_delay {X A s a} : sampled X s -> sampled A a -> sloped s a (delay_slope X A) (delay theta).
Proof.
  intros HX HA. assert (E : forall x, delay theta x = delay theta a * cexp (- (x - a) * theta)).
  { intros x. unfold delay. rewrite <- cexp_plus. f_equal. ring. }
  exists (fun x => - delay theta a * moment 0 theta (x - a)). split; [|split].
  - apply regular_mult; [regularity|]. generalize (below_regular _ _ _ (below_moment theta 0 0 1 a)). simpl.
    now rewrite Rmult_1_l.
  - pose proof (sampled_value (Var 0) HX : inside (nth 0 X plane) s).
    pose proof (sampled_value (Var 0) HA : inside (nth 0 A plane) a).
    pose proof (sampled_value (Var 1) HX : inside (nth 1 X plane) (delay theta s)).
    pose proof (sampled_value (Var 1) HA : inside (nth 1 A plane) (delay theta a)).
    apply (inside_around _ _ _ (- theta * delay theta s) (Cmod (delay theta a) * Cmod (s - a) *
      (Cmod theta * (Cmod theta * exp (Cmod (s - a) * Cmod theta))))); [boxed..|]. apply parts_Cmod.
    replace (_ - - theta * delay theta s) with (- (delay theta a * ((s - a) * moment 1 theta (s - a))))
      by (rewrite moment_S, (E s); simpl; ring).
    rewrite Cmod_opp, !Cmod_mult, Cmod_R, <- Rmult_assoc. apply Rmult_le_compat_l; auto using Rmult_le_pos, Cmod_ge_0.
    generalize (moment_bound 1 theta (s - a) _ (Rle_refl _)). now rewrite Rminus_0_r, pow_1.
  - intros x. transitivity (delay theta a * (1 - (x - a) * moment 0 theta (x - a))); [rewrite moment_0, (E x)|]; ring.
Qed.
Lemma slope_ok {X A s a} e : sampled X s -> sampled A a -> undivided 2 e = true -> sloped s a (box_slope X A e) (val e).
Proof.
  intros HX HA. pose proof (fun e => sampled_value e HX) as VX. pose proof (fun e => sampled_value e HA) as VA.
  induction e; cbn [undivided]; intros H; both; try specialize (IHe H); try specialize (IHe1 H);
    try specialize (IHe2 H0).
  - apply sloped_const.
  - apply sloped_const.
  - destruct i as [|[|i]]; [|exact (sloped_delay HX HA)|exact (sloped_const s a _)].
    exists (fun _ => RtoC 1). split; [regularity|]. split; [apply inside_real, Iv.fromZ_correct|].
    intros. unfold sample. simpl. ring.
  - exact (sloped_opp _ _ _ _ IHe).
  - induction k; [exact (sloped_const s a _)|]. exact (sloped_mult _ _ _ _ _ _ _ _ IHe IHk (VX (Pow e k)) (VA e)).
  - exact (sloped_plus _ _ _ _ _ _ IHe1 IHe2).
  - exact (sloped_plus _ _ _ _ _ _ IHe1 (sloped_opp _ _ _ _ IHe2)).
  - exact (sloped_mult _ _ _ _ _ _ _ _ IHe1 IHe2 (VX e2) (VA e1)).
  - destruct IHe1 as (u & U & B & E). exists (fun x => u x * / val e2 a). split; [regularity|].
    split; [exact (inside_mul _ _ _ _ _ B (inside_inv _ _ _ (VA e2)))|]. intros x.
    change (val e1 x * / val e2 x = val e1 a * / val e2 a + (x - a) * (u x * / val e2 a)).
    rewrite (E x), (sample_constant _ K e2 x), (sample_constant _ K e2 a) by easy. ring.
Qed.
End Slopes.

(* With m = u + i v, the map s - m f(s) contracts the first disc, and takes the second into itself. *)
Lemma zero_by_boxes bits rounds (x y d x' y' d' u v : Q) t e {theta : R} {ds K} :
  described ds K -> RtoC theta = value (RtoC 0 :: RtoC 0 :: K) t ->
  (let known := box_constants bits rounds ds in let t := fst (box_value bits (plane :: plane :: known) t) in
   let X := box_sample bits t known (box_disc bits x y d) in let m := box_point bits u v in
   let c := box_point bits x' y' in let p := Floats.PtoP bits in
   let small a r := smaller bits (box_abs bits a) r in
   undivided 2 e && avoids_zero m &&
   small (box_add bits (box_real bits (Iv.fromZ p 1)) (box_opp (box_mul bits m (box_slope bits t X X e))))
     (Iv.div p (Iv.fromZ p 1) (Iv.fromZ p 2)) &&
   small (box_opp (box_mul bits m (box_value bits (box_sample bits t known c) e)))
     (Iv.div p (fraction_box bits d') (Iv.fromZ p 4)) &&
   small (box_add bits c (box_opp (box_point bits x y))) (Iv.sub p (fraction_box bits d) (fraction_box bits d')))%bool
   = true ->
  exists r, only_zero (sample (delay theta) K e) x y d r /\ near x' y' d' r.
Proof.
  intros D T H. cbv beta zeta in H. apply (inside_constants bits _ _ rounds) in D. apply (real_boxed bits _ D) in T.
  apply andb_prop in H as [H Within]. apply andb_prop in H as [H Small]. apply andb_prop in H as [H Flat]. both.
  set (f := sample (delay theta) K e). set (m := (Q2R u, Q2R v) : C). set (c := (Q2R x', Q2R y') : C).
  assert (Wide : forall s, near x' y' d' s -> near x y d s).
  { intros s. generalize (Cmod_through c s (Q2R x, Q2R y)). unfold near. fold c.
    apply (smaller_ok _ (Cmod (c - (Q2R x, Q2R y))) (Q2R d - Q2R d')) in Within; [lra|boxed..]. }
  assert (Contracts :
    forall s a, near x y d s -> near x y d a -> Cmod (s - m * f s - (a - m * f a)) <= Cmod (s - a) / 2).
  { intros s a Hs Ha. apply (inside_disc bits), (sampled_box bits _ T D) in Hs, Ha.
    destruct (slope_ok bits _ T e Hs Ha H) as (g & _ & G & E). fold f in E.
    replace (s - m * f s - _) with ((s - a) * (1 - m * g s)) by (rewrite (E s); ring). rewrite Cmod_mult.
    modulus (s - a). apply (smaller_ok _ (Cmod (1 - m * g s)) (1 / 2)) in Flat; [nra|boxed..]. }
  destruct (fixed_point (fun s => s - m * f s) c (Q2R d')) as (r & Near & Z); [|auto|].
  { replace (c - m * f c - c) with (- (m * f c)) by ring. apply (smaller_ok _ _ _ Small); boxed.
    apply sampled_value, (sampled_box bits _ T D), inside_point. }
  assert (Zero : f r = 0).
  { apply (cancel m _ _ (avoids_zero_ok _ _ (inside_point bits u v) H0)). apply eq_sym, difference. rewrite <- Z at 2.
    ring. }
  exists r. split; [|easy]. intros s. split; [|intros ->; auto]. intros [Hs Zs].
  generalize (Contracts s r Hs (Wide r Near)). rewrite Zs, Zero. replace (s - m * 0 - _) with (s - r) by ring.
  modulus (s - r). intros L. apply difference, Cmod_eq_0. lra.
Qed.
Lemma zero_is {f x y d r} : only_zero f x y d r -> f r = 0.
Proof. intros H. now apply H. Qed.
Lemma zero_at (g : C -> C -> C) {theta : R} {x y d r t c} :
  only_zero (fun s => g s (delay theta s)) x y d r -> RtoC theta = t -> cexp (- t * r) = c -> g r c = 0.
Proof. intros H <- <-. apply (zero_is H). Qed.
Lemma conj_zero {z K e x y d r r'} : mirrored z K ->
  only_zero (sample z K e) x y d r -> only_zero (sample z K e) x (Qopp y) d r' -> Cconj r = r'.
Proof.
  intros M H H'. apply H'. destruct (proj2 (H r) eq_refl) as [N Z]. split; [|now rewrite conj_sample, Z, conj_real].
  unfold near in *. rewrite <- conj_Cmod in N. eapply Rle_trans, N. apply Req_le. f_equal. unfold Q2R.
  parts; rewrite ?opp_IZR; ring.
Qed.
Lemma real_zero {z K e x k d} {P : C -> Prop} : (exists r, only_zero (sample z K e) x (Qmake 0 k) d r /\ P r) ->
  mirrored z K -> exists r : R, only_zero (sample z K e) x (Qmake 0 k) d r /\ P r.
Proof.
  intros (r & H & N) M. exists (fst r). replace (RtoC (fst r)) with r; [easy|].
  generalize (f_equal snd (conj_zero M H H)). simpl. intros. parts; lra.
Qed.
