(* P holds for all but finitely many s. *)
Definition almost (P : C -> Prop) := exists exceptions, forall s, ~ In s exceptions -> P s.

(* Lemmas *)
Lemma almost_all (P : C -> Prop) : (forall s, P s) -> almost P.
Proof. now exists []. Qed.
Lemma almost_and (P Q : C -> Prop) : almost P -> almost Q -> almost (fun s => P s /\ Q s).
Proof. intros [a A] [b B]. exists (a ++ b). intros s. rewrite in_app_iff. split; auto. Qed.
Lemma almost_so (P Q : C -> Prop) : almost P -> (forall s, P s -> Q s) -> almost Q.
Proof. intros [a A] H. exists a. auto. Qed.
Lemma likewise (P : (C -> C) -> Prop) f g : P f -> (forall s, g s = f s) -> P g.
Proof. intros H E. now rewrite (functional_extensionality _ _ E). Qed.

(* Functions that are bounded near each point, and those whose difference quotients are.
   Two of the latter that agree at all but finitely many points agree everywhere. *)
Definition tame (a : C) (f : C -> C) := exists M, forall s, Cmod (s - a) <= 1 -> Cmod (f s) <= M.
Definition regular (f : C -> C) := forall a, exists g, tame a g /\ forall s, f s = f a + (s - a) * g s.
Ltac modulus x := pose proof (Cmod_ge_0 x).

Lemma tame_const a c : tame a (fun _ => c).
Proof. exists (Cmod c). intros. lra. Qed.
Lemma tame_shift a : tame a (fun s => s - a).
Proof. now exists 1. Qed.
Lemma tame_plus a f g : tame a f -> tame a g -> tame a (fun s => f s + g s).
Proof.
  intros [M F] [N G]. exists (M + N)%R. intros s H. generalize (F s H) (G s H) (Cmod_triangle (f s) (g s)). lra.
Qed.
Lemma tame_mult a f g : tame a f -> tame a g -> tame a (fun s => f s * g s).
Proof.
  intros [M F] [N G]. exists (M * N)%R. intros s H. rewrite Cmod_mult. apply Rmult_le_compat; auto using Cmod_ge_0.
Qed.
Lemma regular_tame a f : regular f -> tame a f.
Proof.
  intros F. destruct (F a) as (g & G & E). eapply likewise; [|exact E].
  apply tame_plus, tame_mult; auto using tame_const, tame_shift.
Qed.
Lemma regular_const c : regular (fun _ => c).
Proof. intros a. exists (fun _ => RtoC 0). split; [apply tame_const|intros; ring]. Qed.
Lemma regular_id : regular (fun s => s).
Proof. intros a. exists (fun _ => RtoC 1). split; [apply tame_const|intros; ring]. Qed.
Lemma regular_plus f g : regular f -> regular g -> regular (fun s => f s + g s).
Proof.
  intros F G a. destruct (F a) as (u & U & Eu), (G a) as (v & V & Ev). exists (fun s => u s + v s).
  split; [now apply tame_plus|]. intros s. rewrite (Eu s), (Ev s). ring.
Qed.
Lemma regular_mult f g : regular f -> regular g -> regular (fun s => f s * g s).
Proof.
  intros F G a. destruct (F a) as (u & U & Eu), (G a) as (v & V & Ev). exists (fun s => u s * g s + f a * v s). split.
  - apply tame_plus; apply tame_mult; auto using tame_const, regular_tame.
  - intros s. rewrite (Eu s), (Ev s). ring.
Qed.
Lemma regular_opp f : regular f -> regular (fun s => - f s).
Proof. intros F. apply (likewise _ _ _ (regular_mult _ _ (regular_const (- (1))) F)). intros. ring. Qed.
Lemma regular_minus f g : regular f -> regular g -> regular (fun s => f s - g s).
Proof. intros F G. now apply regular_plus, regular_opp. Qed.
Lemma regular_power f k : regular f -> regular (fun s => f s ^ k).
Proof. intros F. induction k; simpl; [apply regular_const|now apply regular_mult]. Qed.
Ltac regularity := repeat first [ assumption | apply regular_const | apply regular_id | simple apply regular_minus
  | simple apply regular_plus | simple apply regular_mult | simple apply regular_opp | simple apply regular_power ].

Lemma fresh_point (a : C) l : forall d, 0 < d -> exists t, 0 < t < d /\ ~ In (a + RtoC t) l.
Proof.
  induction l as [|x l IH]; intros d D; [exists (d / 2)%R; split; [lra|easy]|].
  destruct (IH d D) as (t & T & N). destruct (classic (x = a + RtoC t)) as [->|E]; [|exists t; simpl; tauto].
  destruct (IH t) as (u & U & M); [lra|]. exists u. split; [lra|]. intros [H|H]; [|easy].
  apply (f_equal fst) in H. simpl in H. lra.
Qed.
Lemma everywhere f g : regular f -> regular g -> almost (fun s => f s = g s) -> forall s, f s = g s.
Proof.
  intros F G [l H] a. apply difference, NNPP. intros N. apply Cmod_gt_0 in N.
  destruct (regular_minus _ _ F G a) as (q & [M Q] & E). set (m := Cmod (f a - g a)) in *.
  pose proof (Rabs_pos M). pose proof (Rle_abs M). set (d := (m / (m + Rabs M))%R).
  assert (D : (d * (m + Rabs M) = m)%R) by (unfold d; field; lra).
  destruct (fresh_point a l d) as (t & T & Ht); [nra|]. specialize (E (a + t)). specialize (Q (a + t)).
  replace (a + t - a) with (RtoC t) in * by ring. rewrite (H _ Ht) in E.
  assert (K : m = Cmod (- (t * q (a + t)))). { unfold m. f_equal. apply difference.
  transitivity (g (a + t) - g (a + t)); [rewrite E|]; ring. }
  rewrite Cmod_opp, Cmod_mult in K. rewrite Cmod_R, Rabs_pos_eq in K, Q by lra.
  assert (Cmod (q (a + t)) <= M) by (apply Q; nra). nra.
Qed.

(* Monic polynomials of degree n *)
Fixpoint monic n (p : C -> C) : Prop :=
  match n with O => forall s, p s = 1 | S n => exists c q, monic n q /\ forall s, p s = c + s * q s end.
Lemma monic_regular n : forall p, monic n p -> regular p.
Proof.
  induction n; intros p P; [apply (likewise _ _ _ (regular_const 1) P)|].
  destruct P as (c & q & Q & E). apply IHn in Q. eapply likewise; [|exact E]. regularity.
Qed.
Lemma monic_divide a n : forall p, monic (S n) p -> exists q, monic n q /\ forall s, p s = p a + (s - a) * q s.
Proof.
  induction n; intros p (c & q & Q & E).
  - exists q. split; [easy|]. intros s. rewrite !E, !Q. ring.
  - destruct (IHn q Q) as (r & R & G). exists (fun s => q a + s * r s). split; [now exists (q a), r|].
    intros s. rewrite !E, (G s). ring.
Qed.
Lemma monic_almost n : forall p, monic n p -> almost (fun s => p s <> 0).
Proof.
  induction n; intros p P; [apply almost_all; intros s; rewrite P; apply one_nonzero|].
  destruct (classic (exists a, p a = 0)) as [[a A]|N]; [|apply almost_all; eauto].
  destruct (monic_divide a _ _ P) as (q & Q & E). destruct (IHn _ Q) as [l L]. exists (a :: l). intros s H.
  rewrite E, A, Cplus_0_l. simpl in H. apply Cmult_neq_0; [apply Cminus_eq_contra|]; auto.
Qed.

(* A formula in which no variable below k occurs *)
Fixpoint free_of k e : bool :=
  match e with
  | Num _ | Big _ => true | Var i => Nat.leb k i | Opp a | Pow a _ => free_of k a
  | Plus a b | Minus a b | Times a b | Over a b => (free_of k a && free_of k b)%bool
  end.
Ltac both := repeat match goal with H : (_ && _)%bool = true |- _ => apply andb_prop in H; destruct H end.
Lemma free_of_ok u v K e : length u = length v -> free_of (length u) e = true -> value (u ++ K) e = value (v ++ K) e.
Proof.
  intros L. induction e; cbn [free_of value]; intros H; both; rewrite ?IHe, ?IHe1, ?IHe2; try easy.
  apply Nat.leb_le in H. rewrite !app_nth2, L by lia. easy.
Qed.
(* A formula whose divisors hold no variable below k *)
Fixpoint undivided k e : bool :=
  match e with
  | Num _ | Big _ | Var _ => true | Opp a | Pow a _ => undivided k a
  | Plus a b | Minus a b | Times a b => (undivided k a && undivided k b)%bool
  | Over a b => (undivided k a && free_of k b)%bool
  end.
Lemma value_summed env n term : value env (summed n term) = total n (fun k => value env (term k)).
Proof. induction n; simpl; congruence. Qed.
Lemma total_ext n f g : (forall k, (k < n)%nat -> f k = g k) -> total n f = total n g.
Proof. induction n; simpl; intros H; [easy|]. rewrite IHn, H; auto. Qed.
Lemma total_regular n (f : C -> nat -> C) :
  (forall k, (k < n)%nat -> regular (fun s => f s k)) -> regular (fun s => total n (f s)).
Proof. induction n; simpl; intros H; [apply regular_const|apply regular_plus; auto]. Qed.
