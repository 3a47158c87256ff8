(* M is the matrix of transfer functions, of degree below n, that these formulas in s and z give.
   The formulas may divide by zero at finitely many s; M is defined there too. *)
Definition operator theta n (M : C -> matrix) (formulas : C -> C -> matrix) :=
  (forall i j, degree_below theta n (fun s => M s i j)) /\
  almost (fun s => forall i j, M s i j = formulas s (delay theta s) i j).
(* Coefficient k of an interpolant *)
Notation "h .[ k ]" := (h k%nat) (at level 2, left associativity, only parsing).
(* This formula in s and z gives an element of E, so it has no pole. *)
Definition in_E theta (formula : C -> C -> C) :=
  exists n f, degree_below theta n f /\ almost (fun s => f s = formula s (delay theta s)).
(* [sI - A, -B; -F, I - H], for n states *)
Definition closed_loop n (s : C) (A B F H : matrix) : matrix :=
  blocks n (less (scalar s) A) (negative B) (negative F) (less (scalar 1) H).

(* Lemmas *)
Fixpoint reciprocal m : formula := match m with O => 1 | S k => reciprocal k / Num (Z.of_nat m) end.
Fixpoint taylor m (x : formula) : formula := match m with O => 1 | S k => taylor k x + reciprocal m * x ^ m end.
Lemma taylor_remainder env x (T : R) w m : value env x = w * T ->
  1 - cexp (- w * T) * value env (taylor m x) = w ^ S m * (value env (reciprocal m) * moment m T w).
Proof.
  intros X. induction m; [simpl; transitivity (w * moment 0 T w); [rewrite moment_0|]; ring|].
  cbn [taylor reciprocal value]. rewrite <- INR_IZR_INZ, X, power_mult.
  assert (N : RtoC (INR (S m)) <> 0) by (intros H; now apply RtoC_inj, not_0_INR in H).
  transitivity (w ^ S m * value env (reciprocal m) / INR (S m) * (w * moment (S m) T w)); [|cbn [power]; now field].
  rewrite moment_S, Cmult_plus_distr_l. unfold Cminus at 1. rewrite Copp_plus_distr, Cplus_assoc.
  fold (Cminus 1 (cexp (- w * T) * value env (taylor m x))). rewrite IHm. now field.
Qed.
Lemma delay_conj theta s : delay theta (Cconj s) = Cconj (delay theta s).
Proof. unfold delay. now rewrite <- cexp_conj, conj_mult, conj_opp, conj_real. Qed.

Section Laws.
Context {theta : R} {K : list C}.
Notation z := (delay theta).
Notation val := (sample z K).

(* Denominators *)
Definition factored n p := splits n (val p).
Lemma monic_with_ok l : forallb (free_of 2) l = true -> monic (length l) (val (monic_with l)).
Proof.
  induction l as [|c l IH]; simpl; intros H; [easy|]. both. exists (val c 0), (val (monic_with l)). split; [auto|].
  intros s. now rewrite <- (sample_constant z K c s).
Qed.
Definition proportional p l := exists c : C, c <> 0 /\ forall s, val p s = c * val (monic_with l) s.
Lemma proportional_by {f} (V : forall s, valid f (s :: z s :: K)) p l c d :
  (free_of 2 c && same f (c * d) 1 && same f p (c * monic_with l))%bool = true -> proportional p l.
Proof.
  intros H. both. exists (val c 0). split; [apply (invertible _ _ (same_ok f _ _ _ (V 0) H1))|].
  intros s. rewrite <- (sample_constant z K c s) by easy. apply (same_ok f _ _ _ (V s) H0).
Qed.
Lemma factored_by {p l} : proportional p l -> forallb (free_of 2) l = true -> factored (length l) p.
Proof.
  intros (c & N & E) H. apply (likewise (splits _) (fun s => c * val (monic_with l) s)); [|easy].
  apply (splits_mult 0); [now apply monic_splits, monic_with_ok|now exists c].
Qed.
Lemma factored_one : factored 0 1.
Proof. now apply monic_splits. Qed.
Lemma factored_times {m n p q} : factored m p -> factored n q -> factored (m + n) (p * q).
Proof. intros. now apply splits_mult. Qed.
Lemma factored_power k {n p} : factored n p -> factored (k * n) (p ^ k).
Proof. apply splits_power. Qed.
Lemma usable_more {n p f} : factored n p -> usable z K f -> usable z K (Facts (relations f) (p :: divisors f)).
Proof.
  intros P [Z V]. split; [easy|]. apply (almost_so _ _ (almost_and _ _ (splits_almost _ _ P) V)).
  intros s [N [Q D]]. split; [easy|now constructor].
Qed.

(* q has no zero at a root of p. *)
Definition apart p q := forall s, val p s = 0 -> val q s <> 0.
Lemma apart_z p : apart p (Var 1).
Proof. intros s _. apply cexp_nonzero. Qed.
Lemma apart_one p : apart p 1.
Proof. intros s _. apply one_nonzero. Qed.
Lemma apart_times {p q r} : apart p q -> apart p r -> apart p (q * r).
Proof. intros Q R s Z. apply Cmult_neq_0; [now apply Q|now apply R]. Qed.
Lemma apart_power k {p q} : apart p q -> apart p (q ^ k).
Proof. intros Q. induction k; [apply apart_one|apply (apart_times Q IHk)]. Qed.
Lemma times_apart {p q r} : apart p r -> apart q r -> apart (p * q) r.
Proof.
  intros P Q s Z. destruct (classic (val p s = 0)), (classic (val q s = 0)); auto. now apply Cmult_neq_0 in Z.
Qed.
Lemma power_apart k {p q} : apart p q -> apart (p ^ k) q.
Proof. intros P. induction k; [intros s Z; now apply one_nonzero in Z|apply (times_apart P IHk)]. Qed.
Lemma polynomial_below n e : undivided 2 e = true -> (height e < n)%nat -> degree_below theta n (val e).
Proof. intros P L. now apply (pointwise_below _ _ _ _ L), pointwise_value. Qed.

(* Interpolants exist, with real coefficients if their data are real. *)
Definition interpolates n a q p h := exists w, regular w /\ forall s, val q s * horner n h s - val a s = val p s * w s.
Lemma interpolant a {n p q} : factored n p -> apart p q -> (undivided 2 a && undivided 2 q)%bool = true ->
  exists h, interpolates n a q p h.
Proof.
  intros P N H. both. apply (interpolation theta (S (height a + height q))); auto; apply polynomial_below; auto; lia.
Qed.
Lemma real_interpolant a {n p q} :
  mirrored z K -> factored n p -> apart p q -> (undivided 2 a && undivided 2 q)%bool = true ->
  exists h : nat -> R, interpolates n a q p (fun k => RtoC (h k)).
Proof.
  intros M P N H. destruct (interpolant a P N H) as (h & w & W & E). pose (half := RtoC (/ 2)).
  exists (fun k => fst (h k)), (fun s => half * (w s + Cconj (w (Cconj s)))). split.
  - apply regular_mult, regular_plus; auto using regular_const, conj_regular.
  - intros s. generalize (f_equal Cconj (E (Cconj s))).
    rewrite !conj_sample, conj_minus, !conj_mult, !conj_twice by easy.
    intros G. transitivity (half * (val p s * w s + val p s * Cconj (w (Cconj s)))); [|ring]. rewrite <- E, <- G.
    replace (horner n _ s) with (half * (horner n h s + Cconj (horner n h (Cconj s)))) at 1.
    + replace (val a s) with (half * (val a s + val a s)) at 1 by (parts; field). ring.
    + clear. revert h. induction n; intros h; [parts; field|]. cbn [horner]. rewrite <- (IHn (fun k => h (S k))).
      parts; field.
Qed.

(* Formulas without poles *)
Definition member e := exists g, regular g /\ almost (fun s => g s = val e s).
Lemma member_quotient {n p} top w :
  factored n p -> regular w -> (forall s, val top s = val p s * w s) -> member (top / p).
Proof.
  intros P W E. exists w. split; [easy|]. apply (almost_so _ _ (splits_almost _ _ P)). intros s N.
  change (w s = val top s / val p s). rewrite E. now field.
Qed.
Lemma member_polynomial e : undivided 2 e = true -> member e.
Proof. exists (val e). split; [apply sample_regular; auto using delay_regular|now apply almost_all]. Qed.
Lemma member_plus {a b} : member a -> member b -> member (a + b).
Proof.
  intros (f & F & A) (g & G & B). exists (fun s => f s + g s). split; [regularity|].
  apply (almost_so _ _ (almost_and _ _ A B)). now intros s [-> ->].
Qed.
Lemma member_times {a b} : member a -> member b -> member (a * b).
Proof.
  intros (f & F & A) (g & G & B). exists (fun s => f s * g s). split; [regularity|].
  apply (almost_so _ _ (almost_and _ _ A B)). now intros s [-> ->].
Qed.

Context {f : facts} (U : usable z K f).
Lemma member_same {a} b : member a -> same f a b = true -> member b.
Proof.
  intros (g & G & A) H. exists g. split; [easy|]. apply (almost_so _ _ (almost_and _ _ A (proj2 U))).
  intros s [-> V]. now apply (same_ok f).
Qed.
(* With c = exp(theta r) and inverse = 1/(s - r): the Taylor series of z^-k at r leaves no pole. *)
Lemma member_wave (t r inverse : formula) {x c} k m :
  (forall s, RtoC theta = val t s) -> (forall s, raises (s :: z s :: K) x c) ->
  (free_of 2 r && same f (t * r) x && same f (inverse * (Var 0 - r)) 1)%bool = true ->
  member ((1 - c ^ k * Var 1 ^ k * taylor m ((Var 0 - r) * (Num (Z.of_nat k) * t))) * inverse ^ S m).
Proof.
  intros T X H. both. set (a := val r 0). exists (fun s => val (reciprocal m) s * moment m (INR k * theta) (s - a)).
  split.
  - apply regular_mult; [|apply (below_regular theta 0), below_moment]. apply sample_regular; [apply delay_regular|].
    clear. induction m; [easy|]. cbn [reciprocal undivided]. now rewrite IHm.
  - apply (almost_so _ _ (proj2 U)). intros s V. apply (same_ok f _ _ _ V) in H0, H1. specialize (T s).
    specialize (X s).
    pose proof (sample_constant z K r s H) as A. fold a in A. unfold raises, sample in *. cbn [value nth] in *.
    rewrite A, <- ?T in *. rewrite <- X, <- H1, <- delay_power, taylor_remainder.
    + transitivity ((value (s :: z s :: K) inverse * (s - a)) ^ S m * (value (s :: z s :: K) (reciprocal m) * moment m
      (INR k * theta) (s - a))).
      * rewrite H0, <- RtoC_power, pow1. ring.
      * rewrite power_mult. ring.
    + cbn [value nth]. now rewrite A, <- T, RtoC_mult, INR_IZR_INZ.
Qed.
Lemma quotient_exists b {n p q} top : factored n p -> apart p q -> member (q * (top / p)) ->
  undivided 2 top = true -> undivided 2 q = true -> (height top < n + b)%nat ->
  exists h, degree_below theta b h /\ almost (fun s => h s = val (top / p)%F s).
Proof.
  intros P N (g & G & A) T Q L. apply (sample_regular z K _ (delay_regular _)) in Q.
  pose proof (polynomial_below _ _ T L) as B.
  destruct (below_quotient theta b _ g n Q G _ _ P B N) as (h & H & E).
  - apply everywhere; [apply regular_mult; eauto using below_regular|apply regular_mult; eauto using splits_regular|].
    apply (almost_so _ _ (almost_and _ _ A (splits_almost _ _ P))). intros s [-> Z]. unfold sample in *. simpl.
    now field.
  - exists h. split; [easy|]. apply (almost_so _ _ (splits_almost _ _ P)). intros s Z.
    change (h s = val top s / val p s). rewrite E. now field.
Qed.
Lemma member_cancel {n p q a} top : factored n p -> apart p q -> member a ->
  (undivided 2 top && undivided 2 q && same f a (q * (top / p)))%bool = true -> member (top / p).
Proof.
  intros P N A H. both. destruct (quotient_exists (S (height top)) top P N (member_same _ A H0) H H1) as (h & B & E);
    [lia|].
  exists h. eauto using below_regular.
Qed.

Definition realized b e := exists h, degree_below theta b h /\ almost (fun s => h s = val e s).
Lemma realize b {n p a} top e : factored n p -> member a ->
  (undivided 2 top && Nat.ltb (height top) (n + b) && same f a (1 * (top / p)) && same f (top / p) e)%bool = true ->
    realized b e.
Proof.
  intros P A H. both. apply Nat.ltb_lt in H2.
  destruct (quotient_exists b top P (apart_one p) (member_same _ A H1) H eq_refl H2) as (h & B & E).
  exists h. split; [easy|]. apply (almost_so _ _ (almost_and _ _ E (proj2 U))). intros s [-> V]. now apply (same_ok f).
Qed.
Lemma realized_zero b : realized b 0.
Proof. exists (fun _ => RtoC 0). split; [apply below_zero|now apply almost_all]. Qed.
Lemma realized_in_E {b e} : realized b e -> in_E theta (fun s x => value (s :: x :: K) e).
Proof. now exists b. Qed.
Lemma realized_row b l : List.Forall (realized b) l -> exists r : C -> nat -> C,
  (forall j, degree_below theta b (fun s => r s j)) /\ almost (fun s => forall j, r s j = val (nth j l 0%F) s).
Proof.
  induction 1 as [|e l (h & H & A) _ (r & R & B)].
  - exists (fun _ _ => RtoC 0). split; [intros; apply below_zero|]. apply almost_all. now intros s [|].
  - exists (fun s j => match j with O => h s | S j => r s j end). split; [now intros [|]|].
    apply (almost_so _ _ (almost_and _ _ A B)). now intros s [? ?] [|]; simpl.
Qed.
Lemma realized_rows b l : List.Forall (List.Forall (realized b)) l -> exists M,
  operator theta b M (fun s x => rows (map (map (value (s :: x :: K))) l)) /\ @follows z K M (table l).
Proof.
  intros H. assert (E : exists M : C -> matrix, (forall i j, degree_below theta b (fun s => M s i j)) /\
    almost (fun s => forall i j, M s i j = val (table l i j) s)).
  { induction H as [|row l R _ (M & G & B)].
    - exists (fun _ _ _ => RtoC 0). split; [intros; apply below_zero|]. apply almost_all. now intros s [|] [|].
    - apply realized_row in R as (r & R & A). exists (fun s i => match i with O => r s | S i => M s i end).
      split; [now intros [|]|]. apply (almost_so _ _ (almost_and _ _ A B)). intros s [X Y] [|i]; [apply X|apply Y]. }
  destruct E as (M & G & A). exists M. repeat split; eauto using below_regular.
  apply (almost_so _ _ A). intros s E i j. now rewrite E, <- rows_table.
Qed.
End Laws.
