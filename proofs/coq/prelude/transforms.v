(* The delay by theta, in the Laplace domain: the z of the formulas. *)
Definition delay (theta : R) (s : C) : C := cexp (- theta * s).
(* The transfer functions of degree below n. They are sums of point delays of derivatives of order below n, and of
   distributed delays with a kernel c t^j exp(r t) on [0, k theta].
   So below 1 is proper, and below 0 is integrals alone.
   All degrees together make up the ring E. *)
Inductive degree_below (theta : R) (n : nat) : (C -> C) -> Prop :=
  | point_delay (c : C) j k : (j < n)%nat -> degree_below theta n (fun s => c * (s ^ j * delay theta s ^ k))
  | distributed_delay (c r : C) j k (g : C -> C) :
      (forall s, is_RInt (V := C_R_NormedModule) (fun t : R => t ^ j * cexp (r * t) * cexp (- s * t)) 0 (INR k * theta)
        (g s)) ->
      degree_below theta n (fun s => c * g s)
  | sum_of_delays f g : degree_below theta n f -> degree_below theta n g -> degree_below theta n (fun s => f s + g s).

(* Lemmas *)
Definition integral (f : R -> C) T (v : C) :=
  is_RInt (fun t => fst (f t)) 0 T (fst v) /\ is_RInt (fun t => snd (f t)) 0 T (snd v).
Definition kernel j (w : C) (t : R) : C := RtoC (t ^ j) * cexp (- w * t).
Definition moment j T (w : C) : C := (RInt (fun t => fst (kernel j w t)) 0 T, RInt (fun t => snd (kernel j w t)) 0 T).
Ltac smooth := intros; apply (ex_derive_continuous (V := R_NormedModule)); unfold kernel, cexp, Re, Im; simpl;
  auto_derive; auto.

Lemma moment_integral j T w : integral (kernel j w) T (moment j T w).
Proof.
  split; apply (RInt_correct (V := R_CompleteNormedModule)), (ex_RInt_continuous (V := R_CompleteNormedModule));
    smooth.
Qed.
Lemma moment_whole j T w : is_RInt (V := C_R_NormedModule) (kernel j w) 0 T (moment j T w).
Proof.
  destruct (moment_integral j T w) as [X Y]. revert X Y. generalize (kernel j w) (moment j T w). intros f [u v] X Y.
  exact (is_RInt_fct_extend_pair (U := R_NormedModule) (V := R_NormedModule) f 0 T u v X Y).
Qed.
Lemma integral_linear (a b : C) f g T u v :
  integral f T u -> integral g T v -> integral (fun t => a * f t + b * g t) T (a * u + b * v).
Proof.
  assert (P : forall (f g : R -> R) (u v : R),
    is_RInt f 0 T u -> is_RInt g 0 T v -> is_RInt (fun t => f t + g t)%R 0 T (u + v)%R)
    by (intros; now apply (is_RInt_plus (V := R_NormedModule))).
  assert (M : forall (f g : R -> R) (u v : R),
    is_RInt f 0 T u -> is_RInt g 0 T v -> is_RInt (fun t => f t - g t)%R 0 T (u - v)%R)
    by (intros; now apply (is_RInt_minus (V := R_NormedModule))).
  assert (Q : forall (f : R -> R) (c u : R), is_RInt f 0 T u -> is_RInt (fun t => c * f t)%R 0 T (c * u)%R)
    by (intros; now apply (is_RInt_scal (V := R_NormedModule))).
  intros [F1 F2] [G1 G2]. split.
  - exact (P _ _ _ _ (M _ _ _ _ (Q _ (fst a) _ F1) (Q _ (snd a) _ F2)) (M _ _ _ _ (Q _ (fst b) _ G1) (Q _ (snd b) _
    G2))).
  - exact (P _ _ _ _ (P _ _ _ _ (Q _ (fst a) _ F2) (Q _ (snd a) _ F1)) (P _ _ _ _ (Q _ (fst b) _ G2) (Q _ (snd b) _
    G1))).
Qed.
Lemma moment_by_parts j T w : - w * moment j T w + INR j * moment (pred j) T w = kernel j w T - kernel j w 0.
Proof.
  destruct (integral_linear (- w) (INR j) _ _ _ _ _ (moment_integral j T w) (moment_integral (pred j) T w)) as [X Y].
  apply injective_projections; [rewrite <- (is_RInt_unique _ _ _ _ X)|rewrite <- (is_RInt_unique _ _ _ _ Y)];
    apply is_RInt_unique;
    [apply (is_RInt_derive (fun t => fst (kernel j w t)))| apply (is_RInt_derive (fun t => snd (kernel j w t)))];
    try solve [smooth]; intros; unfold kernel, cexp, Re, Im; simpl; auto_derive; auto; unfold Rminus; ring.
Qed.
Lemma moment_0 T w : w * moment 0 T w = 1 - cexp (- w * T).
Proof.
  generalize (moment_by_parts 0 T w). unfold kernel. simpl. rewrite Cmult_0_r, cexp_0. intros H.
  transitivity (- (- w * moment 0 T w + 0 * moment 0 T w)); [|rewrite H]; ring.
Qed.
Lemma moment_S j T w : w * moment (S j) T w = INR (S j) * moment j T w - T ^ S j * cexp (- w * T).
Proof.
  generalize (moment_by_parts (S j) T w). unfold kernel. rewrite !RtoC_power. cbn [pred power]. intros H.
  transitivity (INR (S j) * moment j T w - (- w * moment (S j) T w + INR (S j) * moment j T w)); [|rewrite H]; ring.
Qed.
Lemma moment_laplace j T (r s : C) :
  is_RInt (V := C_R_NormedModule) (fun t : R => t ^ j * cexp (r * t) * cexp (- s * t)) 0 T (moment j T (s - r)).
Proof.
  apply (is_RInt_ext (V := C_R_NormedModule) (kernel j (s - r))).
  - intros t _. unfold kernel. rewrite RtoC_power, <- Cmult_assoc, <- cexp_plus. do 2 f_equal. ring.
  - apply moment_whole.
Qed.
Lemma laplace_moment j T (r s v : C) :
  is_RInt (V := C_R_NormedModule) (fun t : R => t ^ j * cexp (r * t) * cexp (- s * t)) 0 T v -> v = moment j T (s - r).
Proof.
  intros H. rewrite <- (is_RInt_unique (V := C_R_CompleteNormedModule) _ _ _ _ H).
  apply (is_RInt_unique (V := C_R_CompleteNormedModule)), moment_laplace.
Qed.

Lemma cexp_bound x M : Cmod x <= M -> Cmod (cexp x) <= exp M.
Proof.
  intros H. replace (Cmod (cexp x)) with (exp (fst x)).
  - destruct (parts_Cmod _ _ H) as [[_ [L| ->]] _]; [now apply Rlt_le, exp_increasing|lra].
  - rewrite <- (sqrt_Rsqr (exp (fst x))) by apply Rlt_le, exp_pos. unfold Cmod, cexp, Re, Im. f_equal.
    rewrite <- (Rmult_1_r (Rsqr _)), <- (sin2_cos2 (snd x)). unfold Rsqr. simpl. ring.
Qed.
Lemma moment_bound j T w M : Cmod w <= M -> Cmod (moment j T w) <= Rabs (T - 0) * (Rabs T ^ j * exp (M * Rabs T)).
Proof.
  intros H. rewrite Cmod_norm. apply (norm_RInt_le_const_abs (V := C_R_NormedModule) (kernel j w)), moment_whole.
  intros t L. assert (B : Rabs t <= Rabs T).
  { revert L. unfold Rmin, Rmax, Rabs. destruct Rle_dec, (Rcase_abs t), (Rcase_abs T); lra. }
  rewrite <- Cmod_norm. unfold kernel. rewrite Cmod_mult. apply Rmult_le_compat; try apply Cmod_ge_0.
  - rewrite Cmod_R, <- RPow_abs. apply pow_incr. auto using Rabs_pos.
  - apply cexp_bound. rewrite Cmod_mult, Cmod_opp, Cmod_R. apply Rmult_le_compat; auto using Cmod_ge_0, Rabs_pos.
Qed.
Lemma moment_tame a j T r : tame a (fun s => moment j T (s - r)).
Proof.
  eexists. intros s H. apply (moment_bound _ _ _ (1 + Cmod (a - r))). generalize (Cmod_through a s r). lra.
Qed.

Section Delays.
Variable theta : R.
Notation below := (degree_below theta).
Notation z := (delay theta).
Lemma delay_power k r s : cexp (- (s - r) * (INR k * theta)%R) = cexp (theta * r) ^ k * z s ^ k.
Proof. unfold delay. rewrite !cexp_power, <- cexp_plus, RtoC_mult. f_equal. ring. Qed.
Lemma below_moment n j k r : below n (fun s => moment j (INR k * theta) (s - r)).
Proof. apply (likewise _ _ _ (distributed_delay theta n 1 r j k _ (moment_laplace _ _ r))). intros. ring. Qed.
Lemma below_scale n c f : below n f -> below n (fun s => c * f s).
Proof.
  induction 1 as [d j k L|d r j k g G|f g _ F _ G].
  - apply (likewise _ _ _ (point_delay theta n (c * d) j k L)). intros. ring.
  - apply (likewise _ _ _ (distributed_delay theta n (c * d) r j k g G)). intros. ring.
  - apply (likewise _ _ _ (sum_of_delays _ _ _ _ F G)). intros. ring.
Qed.
Lemma below_linear {n f g} a b : below n f -> below n g -> below n (fun s => a * f s + b * g s).
Proof. intros. apply sum_of_delays; now apply below_scale. Qed.
Lemma below_zero n : below n (fun _ => 0).
Proof. apply (likewise _ _ _ (below_scale _ 0 _ (below_moment n 0 0 0))). intros. ring. Qed.
Lemma below_more m n f : (m <= n)%nat -> below m f -> below n f.
Proof. intros L. induction 1; [apply point_delay; lia|eapply distributed_delay; eauto|now apply sum_of_delays]. Qed.

(* Difference quotients lower the degree. *)
Definition lowers n a (f : C -> C) := exists c g, below n g /\ forall s, f s = c + (s - a) * g s.
Lemma lowers_linear {n a f g} (u v : C) : lowers n a f -> lowers n a g -> lowers n a (fun s => u * f s + v * g s).
Proof.
  intros (c & p & P & E) (d & q & Q & G). exists (u * c + v * d), (fun s => u * p s + v * q s).
  split; [now apply below_linear|]. intros s. rewrite E, G. ring.
Qed.
Lemma lowers_multiple {n f} a (c : C) : below n f -> lowers n a (fun s => c + (s - a) * f s).
Proof. now exists c, f. Qed.
Lemma lowers_delay n a k : lowers n a (fun s => z s ^ k).
Proof.
  set (e := cexp (theta * a) ^ k). assert (N : e <> 0) by (unfold e; rewrite cexp_power; apply cexp_nonzero).
  exists (/ e), (fun s => - / e * moment 0 (INR k * theta) (s - a)). split; [apply below_scale, below_moment|].
  intros s.
  transitivity (/ e - / e * ((s - a) * moment 0 (INR k * theta) (s - a))); [|ring]. rewrite moment_0, delay_power.
  fold e. now field.
Qed.
Lemma lowers_moment n a j k r : lowers n a (fun s => moment j (INR k * theta) (s - r)).
Proof.
  set (T := (INR k * theta)%R). set (e := cexp (theta * r) ^ k). pose proof (lowers_delay n a k) as Z.
  destruct (classic (a = r)) as [->|N].
  - assert (N : RtoC (INR (S j)) <> 0) by (intros H; now apply RtoC_inj, not_0_INR in H).
    apply (likewise _ _ _ (lowers_linear (/ INR (S j)) (T ^ S j * e / INR (S j)) (lowers_multiple r 0 (below_moment n
      (S j) k r)) Z)).
    intros s. rewrite moment_S, delay_power. fold T e. now field.
  - apply Cminus_eq_contra in N.
    assert (Step : forall i,
      lowers n a (fun s => (s - r) * moment i T (s - r)) -> lowers n a (fun s => moment i T (s - r))).
    { intros i H. apply (likewise _ _ _ (lowers_linear (/ (a - r)) (- / (a - r)) H (lowers_multiple a 0 (below_moment n
      i k r)))).
      intros s. fold T. now field. }
    induction j; apply Step.
    + apply (likewise _ _ _ (lowers_linear 1 (- e) (lowers_multiple a 1 (below_zero n)) Z)).
      intros s. unfold T. rewrite moment_0, delay_power. fold e. ring.
    + apply (likewise _ _ _ (lowers_linear (INR (S j)) (- T ^ S j * e) IHj Z)).
      intros s. unfold T. rewrite moment_S, delay_power. fold e. ring.
Qed.
Lemma below_lowers n a f : below (S n) f -> lowers n a f.
Proof.
  induction 1 as [c j k L|c r j k g G|f g _ F _ G].
  - revert c. induction j; intros c.
    + apply (likewise _ _ _ (lowers_linear c 0 (lowers_delay n a k) (lowers_delay n a k))). intros. simpl. ring.
    + apply (likewise _ _ _ (lowers_linear a 1 (IHj ltac:(lia) c) (lowers_multiple a 0 (point_delay theta n c j k
      ltac:(lia))))).
      intros. simpl. ring.
  - apply (likewise _ _ _ (lowers_linear c 0 (lowers_moment n a j k r) (lowers_delay n a k))).
    intros s. rewrite (laplace_moment _ _ _ _ _ (G s)). ring.
  - apply (likewise _ _ _ (lowers_linear 1 1 F G)). intros. ring.
Qed.
Lemma below_divide n a f : below (S n) f -> exists g, below n g /\ forall s, f s = f a + (s - a) * g s.
Proof.
  intros F. destruct (below_lowers n a f F) as (c & g & G & E). exists g. split; [easy|]. intros s. rewrite !E. ring.
Qed.

Lemma below_tame a n f : below n f -> tame a f.
Proof.
  induction 1 as [c j k _|c r j k g G|]; [| |now apply tame_plus]; (apply tame_mult; [apply tame_const|]).
  - apply tame_mult; [apply regular_tame; regularity|]. induction k; simpl; [apply tame_const|].
    apply tame_mult; [|easy].
    destruct (regular_tame a (fun s => - theta * s)) as [M H]; [regularity|]. exists (exp M). intros.
    now apply cexp_bound, H.
  - apply (likewise _ _ _ (moment_tame a j (INR k * theta) r)). intros s. apply laplace_moment, G.
Qed.
Lemma below_regular n f : below n f -> regular f.
Proof.
  intros F a. destruct (below_divide n a f) as (g & G & E); [apply (below_more n); auto|]. exists g.
  eauto using below_tame.
Qed.
Lemma delay_regular : regular z.
Proof. apply (below_regular 1), (likewise _ _ _ (point_delay theta 1 1 0 1 ltac:(lia))). intros. simpl. ring. Qed.

(* If p divides q f among regular functions, and q has no zero at a root of p, then p divides f in E. *)
Lemma below_quotient b q g n : regular q -> regular g -> forall p f, splits n p -> below (n + b) f ->
  (forall s, p s = 0 -> q s <> 0) -> (forall s, q s * f s = p s * g s) ->
    exists h, below b h /\ forall s, f s = p s * h s.
Proof.
  intros Q G. induction n; intros p f P F N E.
  - destruct P as (c & Nc & P). exists (fun s => / c * f s). split; [now apply below_scale|]. intros s. rewrite P.
    now field.
  - destruct P as (a & r & R & P). destruct (below_divide _ a _ F) as (k & K & D).
    assert (Z : f a = 0). { apply (cancel (q a)); [apply N|rewrite E]; rewrite P; ring. }
    destruct (IHn r k R K) as (h & H & Eh).
    + intros s Zs. apply N. rewrite P, Zs. ring.
    + apply below_regular in K. apply splits_regular in R. apply everywhere; [regularity..|]. exists [a]. intros s Ns.
      apply (cancel (s - a)); [apply Cminus_eq_contra; simpl in Ns; auto|].
      transitivity (q s * f s); [rewrite (D s), Z|rewrite E, P]; ring.
    + exists h. split; [easy|]. intros s. rewrite (D s), Z, P, Eh. ring.
Qed.

(* Hermite's interpolation of a/q at the roots of p *)
Fixpoint horner n (h : nat -> C) (s : C) : C :=
  match n with O => 0 | S n => h O + s * horner n (fun k => h (S k)) s end.
Lemma horner_step r n : forall c h, exists k, forall s, horner (S n) k s = c + (s - r) * horner n h s.
Proof.
  induction n; intros c h; [exists (fun _ => c); intros; simpl; ring|].
  destruct (IHn (h O) (fun k => h (S k))) as [k H].
  exists (fun i => match i with O => c - r * h O | S i => k i end). intros s.
  change (c - r * h O + s * horner (S n) k s = c + (s - r) * horner (S n) h s). rewrite H. simpl. ring.
Qed.
Lemma interpolation b q n : below b q -> forall p a, splits n p -> below b a -> (forall s, p s = 0 -> q s <> 0) ->
  exists h w, regular w /\ forall s, q s * horner n h s - a s = p s * w s.
Proof.
  intros Q. induction n; intros p a P A N.
  - destruct P as (c & Nc & P). exists (fun _ => RtoC 0), (fun s => - / c * a s). apply below_regular in A.
    split; [regularity|]. intros s. rewrite P. simpl. now field.
  - destruct P as (r & p' & P' & P). assert (Nq : q r <> 0) by (apply N; rewrite P; ring).
    destruct (below_divide b r _ (below_more b (S b) _ ltac:(lia) (below_linear 1 (- (a r / q r)) A Q))) as (a' & A' &
      D).
    destruct (IHn p' a' P' A') as (h & w & W & E); [intros s Z; apply N; rewrite P, Z; ring|].
    destruct (horner_step r n (a r / q r) h) as [k H]. exists k, w. split; [easy|]. intros s.
    rewrite H, P, <- Cmult_assoc, <- E.
    transitivity ((s - r) * q s * horner n h s - (1 * a s + - (a r / q r) * q s)); [ring|]. rewrite (D s). now field.
Qed.

(* Sums of point delays, which may be multiplied *)
Inductive pointwise n : (C -> C) -> Prop :=
  | one_point (c : C) j k : (j <= n)%nat -> pointwise n (fun s => c * (s ^ j * z s ^ k))
  | more_points f g : pointwise n f -> pointwise n g -> pointwise n (fun s => f s + g s).
Lemma pointwise_below m n f : (m < n)%nat -> pointwise m f -> below n f.
Proof. intros L. induction 1; [apply point_delay; lia|now apply sum_of_delays]. Qed.
Lemma pointwise_more m n f : (m <= n)%nat -> pointwise m f -> pointwise n f.
Proof. intros L. induction 1; [apply one_point; lia|now apply more_points]. Qed.
Lemma pointwise_const c : pointwise 0 (fun _ => c).
Proof. apply (likewise _ _ _ (one_point 0 c 0 0 (le_n _))). intros. simpl. ring. Qed.
Lemma pointwise_mult {m n f g} : pointwise m f -> pointwise n g -> pointwise (m + n) (fun s => f s * g s).
Proof.
  intros F G. induction F as [c j k L|f h _ F _ H]; [induction G as [d i l M|g h _ G _ H]|].
  - apply (likewise _ _ _ (one_point (m + n) (c * d) (j + i) (k + l) ltac:(lia))). intros. rewrite !power_plus. ring.
  - apply (likewise _ _ _ (more_points _ _ _ G H)). intros. ring.
  - apply (likewise _ _ _ (more_points _ _ _ F H)). intros. ring.
Qed.
Lemma pointwise_value K e : undivided 2 e = true -> pointwise (height e) (fun s => value (s :: z s :: K) e).
Proof.
  assert (Neg : forall n f, pointwise n f -> pointwise n (fun s => - f s)).
  { intros n f F. apply (likewise _ _ _ (pointwise_mult (pointwise_const (- (1))) F)). intros. ring. }
  induction e; cbn [undivided height value]; intros H; both; try apply pointwise_const; auto.
  - destruct i as [|[|i]]; [| |simpl; apply pointwise_const].
    + apply (likewise _ _ _ (one_point 1 1 1 0 (le_n _))). intros. simpl. ring.
    + apply (likewise _ _ _ (one_point 0 1 0 1 (le_n _))). intros. simpl. ring.
  - induction k; [simpl; apply pointwise_const|]. apply (pointwise_mult (IHe H) IHk).
  - apply more_points; [eapply pointwise_more, IHe1|eapply pointwise_more, IHe2]; auto; lia.
  - apply more_points; [eapply pointwise_more, IHe1|eapply Neg, pointwise_more, IHe2]; auto; lia.
  - apply pointwise_mult; auto.
  - apply (likewise _ _ _ (pointwise_mult (pointwise_const (/ value ([RtoC 0; RtoC 0] ++ K) e2)) (IHe1 H))).
    intros s. rewrite <- (free_of_ok [s; z s]) by easy. apply Cmult_comm.
Qed.
End Delays.
