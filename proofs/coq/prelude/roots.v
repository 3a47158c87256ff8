(* Lemmas *)
(* The fundamental theorem of algebra, by Argand's argument: |p| has a minimum, and cannot have one that is positive. *)
Lemma monic_grows n : forall p, monic n p -> exists r, 1 <= r /\ forall s, r <= Cmod s -> 1 <= Cmod (p s).
Proof.
  induction n; intros p P; [exists 1; split; intros; rewrite ?P, ?Cmod_1; lra|].
  destruct P as (c & q & Q & E). destruct (IHn _ Q) as (r & R & H). modulus c. exists (r + Cmod c)%R. split; [lra|].
  intros s L. generalize (Cmod_minus (s * q s) c). rewrite E, Cplus_comm, Cmod_mult.
  assert (1 <= Cmod (q s)) by (apply H; lra). nra.
Qed.
Lemma monic_lipschitz r n : 0 < r -> forall p, monic n p -> exists L, 0 < L /\ forall s t, Cmod s <= r -> Cmod t <= r ->
  Cmod (p s) <= L /\ Cmod (p s - p t) <= L * Cmod (s - t).
Proof.
  intros R. induction n; intros p P.
  - exists 1. split; [lra|]. intros s t _ _. rewrite !P. unfold Cminus at 1. rewrite Cplus_opp_r, Cmod_0, Cmod_1.
    modulus (s - t). lra.
  - destruct P as (c & q & Q & E). destruct (IHn _ Q) as (L & Lp & H). modulus c.
    exists (Cmod c + L + r * L)%R. split; [nra|]. intros s t Hs Ht. destruct (H s t Hs Ht) as [B D].
    modulus s. modulus t. modulus (q s). modulus (s - t). modulus (q s - q t). split.
    + rewrite E. eapply Rle_trans; [apply Cmod_triangle|]. rewrite Cmod_mult. nra.
    + replace (p s - p t) with ((s - t) * q s + t * (q s - q t)) by (rewrite !E; ring).
      eapply Rle_trans; [apply Cmod_triangle|]. rewrite !Cmod_mult.
      assert (Cmod t * Cmod (q s - q t) <= r * (L * Cmod (s - t))) by now apply Rmult_le_compat. nra.
Qed.
Lemma Cmod_parts (s : C) r : Rabs (fst s) <= r -> Rabs (snd s) <= r -> Cmod s <= 2 * r.
Proof.
  intros X Y. replace s with (fst s + Ci * snd s) at 1 by (parts; ring).
  eapply Rle_trans; [apply Cmod_triangle|]. rewrite Cmod_mult, !Cmod_R.
  replace (Cmod Ci) with 1; [lra|]. rewrite <- sqrt_1. unfold Cmod. f_equal. simpl. ring.
Qed.
Lemma monic_minimum n p : monic (S n) p -> exists a, forall s, Cmod (p a) <= Cmod (p s).
Proof.
  intros P. destruct (completeness (fun x => exists s, x = - Cmod (p s))%R) as (b & Upper & Least).
  { exists 0. intros x [s ->]. modulus (p s). lra. } { now exists (- Cmod (p 0))%R, (RtoC 0). }
  assert (Low : forall s, - b <= Cmod (p s)). { intros s. enough (- Cmod (p s) <= b) by lra. apply Upper. now exists s.
  }
  apply NNPP. intros N. assert (Gap : forall s, 0 < Cmod (p s) + b).
  { intros a. apply Rnot_le_lt. intros H. apply N. exists a. intros s. specialize (Low s). lra. }
  assert (Far : exists r, 0 < r /\ forall s, r <= Cmod s -> 1 - b <= Cmod (p s)).
  { destruct P as (c & q & Q & E). destruct (monic_grows _ _ Q) as (r & R & H). modulus c.
    pose proof (Rabs_pos b). pose proof (Rabs_maj2 b). exists (r + Cmod c + Rabs b)%R. split; [lra|]. intros s L.
    generalize (Cmod_minus (s * q s) c). rewrite E, Cplus_comm, Cmod_mult.
    assert (1 <= Cmod (q s)) by (apply H; lra). nra. }
  destruct Far as (r & R & Far). destruct (monic_lipschitz (2 * r) _ ltac:(lra) _ P) as (L & Lp & Lip).
  assert (Pos : forall u v, 0 < (Cmod (p (u, v)) + b) / (4 * L)) by (intros; apply Rdiv_lt_0_compat; [apply Gap|lra]).
  destruct (compactness_value_2d (- r) r (- r) r (fun u v => mkposreal _ (Pos u v))) as [[d D] Cover]. simpl in Cover.
  assert (0 < Rmin 1 (L * d)) by (apply Rmin_pos; nra). pose proof (Rmin_l 1 (L * d)). pose proof (Rmin_r 1 (L * d)).
  enough (b <= b - Rmin 1 (L * d)) by lra. apply Least. intros w [[x y] ->].
  destruct (Rle_or_lt r (Cmod (x, y))) as [Out|Ins]; [apply Far in Out; lra|].
  destruct (parts_Cmod (x, y) r) as [X Y]; [lra|]. destruct (NNPP _ (Cover x y X Y)) as (u & v & U & V & Du & Dv & Dd).
  set (e := ((Cmod (p (u, v)) + b) / (4 * L))%R) in *.
  assert (4 * L * e = Cmod (p (u, v)) + b)%R by (unfold e; field; lra).
  destruct (Lip (x, y) (u, v)) as [_ Near]; [lra|apply Cmod_parts; now apply Rabs_le|].
  assert (Cmod ((x, y) - (u, v)) <= 2 * e) by (apply Cmod_parts; now apply Rlt_le).
  generalize (Cmod_minus (p (u, v)) (p (x, y) - p (u, v))).
  replace (p (u, v) + (p (x, y) - p (u, v))) with (p (x, y)) by ring. nra.
Qed.
Lemma monic_order a n : forall p, monic n p -> exists k g, regular g /\ g a <> 0 /\ forall s, p s = (s - a) ^ k * g s.
Proof.
  induction n; intros p P; (destruct (classic (p a = 0)) as [Z|N];
    [|exists O, p; split; [eapply monic_regular; eauto|split; [easy|intros; simpl; ring]]]).
  - rewrite P in Z. now apply one_nonzero in Z.
  - destruct (monic_divide a _ _ P) as (q & Q & E). destruct (IHn _ Q) as (k & g & G & N & H).
    exists (S k), g. repeat split; try easy. intros s. rewrite E, Z, H. simpl. ring.
Qed.
Lemma downhill (c : C) k : c <> 0 -> exists w, Cmod w <= 2 /\ fst (c * w ^ S k) < 0.
Proof.
  intros N. assert (H : exists t, fst (c * cexp (0, t)) < 0).
  { destruct c as [x y]. unfold cexp, Re, Im. simpl. rewrite exp_0.
    destruct (Rtotal_order x 0) as [|[->|]]; [exists 0; rewrite cos_0, sin_0; lra| |exists PI; rewrite cos_PI, sin_PI;
      lra].
    destruct (Rtotal_order y 0) as [|[->|]]; [exists (- (PI / 2))%R; rewrite sin_neg|easy|exists (PI / 2)%R];
      rewrite sin_PI2; lra. }
  destruct H as [t H]. exists (cexp (0, t / INR (S k))%R). split.
  - rewrite <- (Rmult_1_r 2). unfold cexp, Re, Im. apply Cmod_parts; cbn [fst snd]; rewrite exp_0, Rmult_1_l;
      apply Rabs_le; [apply COS_bound|apply SIN_bound].
  - rewrite cexp_power. replace (INR (S k) * _) with ((0, t) : C); [easy|].
    generalize (not_0_INR (S k) ltac:(easy)). generalize (INR (S k)). intros. parts; now field.
Qed.
Lemma monic_root n p : monic (S n) p -> exists a, p a = 0.
Proof.
  intros P. destruct (monic_minimum _ _ P) as [a Min]. exists a. apply NNPP. intros N.
  destruct (monic_divide a _ _ P) as (q & Q & E). destruct (monic_order a _ _ Q) as (k & g & G & Ng & Eq).
  destruct (downhill (g a / p a) k) as (w & W & Down).
  { apply (invertible _ (p a / g a)). now field. }
  set (c := g a / p a * w ^ S k) in *. destruct (G a) as (h & Th & Eh).
  destruct (tame_mult a _ _ (tame_const a (w * w ^ S k / p a)) Th) as [M Bound].
  pose proof (Rabs_pos M). pose proof (Rle_abs M). set (B := (fst c * fst c + snd c * snd c)%R).
  assert (0 <= B) by (unfold B; nra). set (t := (- fst c / (2 * (Rabs M + B - fst c)))%R).
  assert (T : (t * (2 * (Rabs M + B - fst c)) = - fst c)%R) by (unfold t; field; lra).
  assert (T0 : 0 < t) by nra. assert (T1 : t <= 1 / 2) by nra.
  assert (U : 0 < t ^ S k <= t). { clear - T0 T1. clearbody t. induction k; [simpl; lra|].
  change (t ^ S (S k))%R with (t * t ^ S k)%R. split; nra. }
  specialize (Min (a + t * w)). specialize (Bound (a + t * w)).
  rewrite (E (a + t * w)), Eq, (Eh (a + t * w)) in Min. replace (a + t * w - a) with (t * w) in * by ring.
  set (rest := w * w ^ S k / p a * h (a + t * w)) in *.
  assert (Cmod rest <= M) by (apply Bound; rewrite Cmod_mult, Cmod_R, Rabs_pos_eq; nra).
  replace (p a + _) with (p a * (1 + RtoC (t ^ S k) * c + RtoC (t ^ S k) * t * rest)) in Min
    by (unfold c, rest; rewrite RtoC_power, power_mult; simpl; now field).
  rewrite Cmod_mult in Min. apply Cmod_gt_0 in N. set (u := (t ^ S k)%R) in *.
  generalize (Cmod_triangle (1 + u * c) (u * t * rest)). rewrite !Cmod_mult, !Cmod_R, !Rabs_pos_eq by lra. intros Tri.
  assert (One : 1 <= Cmod (1 + u * c + u * t * rest)) by nra.
  assert (Sq : (Cmod (1 + u * c)%C * Cmod (1 + u * c)%C = 1 + 2 * u * fst c + u * u * B)%R).
  { unfold Cmod. rewrite sqrt_sqrt by (apply Rplus_le_le_0_compat; apply pow2_ge_0). unfold B. clearbody c u. simpl.
    ring. }
  assert (Cmod (1 + u * c) <= 1 + u * fst c + u * u * B / 2) by (pose proof (pow2_ge_0 (Cmod (1 + u * c) - 1)); lra).
  assert (u * B <= t * B) by nra. assert (t * Cmod rest <= t * Rabs M) by nra.
  assert (Neg : fst c + u * B / 2 + t * Cmod rest < 0) by nra. clear - Neg U One Tri H3. nra.
Qed.

(* Products of n linear factors and a constant that is not zero *)
Fixpoint splits n (p : C -> C) : Prop :=
  match n with
  | O => exists c : C, c <> 0 /\ forall s, p s = c
  | S n => exists a q, splits n q /\ forall s, p s = (s - a) * q s
  end.
Lemma monic_splits n : forall p, monic n p -> splits n p.
Proof.
  induction n; intros p P; [exists (RtoC 1); split; [apply one_nonzero|easy]|].
  destruct (monic_root _ _ P) as [a A]. destruct (monic_divide a _ _ P) as (q & Q & E).
  exists a, q. split; [auto|]. intros s. rewrite E, A. ring.
Qed.
Lemma splits_mult m n q : splits n q -> forall p, splits m p -> splits (m + n) (fun s => p s * q s).
Proof.
  intros Q. induction m; intros p.
  - intros (c & N & E). revert q Q. induction n; intros q.
    + intros (d & D & G). exists (c * d). split; [now apply Cmult_neq_0|]. intros. now rewrite E, G.
    + intros (a & r & R & G). exists a, (fun s => p s * r s). split; [now apply IHn|]. intros. rewrite G. ring.
  - intros (a & r & R & G). exists a, (fun s => r s * q s). split; [now apply IHm|]. intros. rewrite G. ring.
Qed.
Lemma splits_power n k p : splits n p -> splits (k * n) (fun s => p s ^ k).
Proof. intros P. induction k; [now apply monic_splits|now apply splits_mult]. Qed.
Lemma splits_regular n : forall p, splits n p -> regular p.
Proof.
  induction n; intros p; [intros (c & _ & E)|intros (a & q & Q & E); apply IHn in Q]; (eapply likewise; [|exact E]);
    regularity.
Qed.
Lemma splits_almost n : forall p, splits n p -> almost (fun s => p s <> 0).
Proof.
  induction n; intros p; [intros (c & N & E); apply almost_all; congruence|]. intros (a & q & Q & E).
  destruct (IHn _ Q) as [l L]. exists (a :: l). intros s H. rewrite E. simpl in H.
  apply Cmult_neq_0; [apply Cminus_eq_contra|]; auto.
Qed.
