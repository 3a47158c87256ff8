Definition s : formula := Var 0.
(* Two formulas have the same value for every complex s. *)
Definition equals (a b : formula) := forall x : C, value [x] a = value [x] b.
Infix "==" := equals (at level 70, no associativity).
(* The rings ZZ, QQ and QQ[s], as sets of formulas *)
Fixpoint built (with_fractions with_s : bool) (e : formula) : bool :=
  match e with
  | Num _ | Big _ => true | Var O => with_s | Opp a | Pow a _ => built with_fractions with_s a
  | Plus a b | Minus a b | Times a b => built with_fractions with_s a && built with_fractions with_s b
  | Over a (Num _ | Big _) => with_fractions && built with_fractions with_s a
  | _ => false
  end.
Definition integer e := built false false e = true.
Definition rational e := built true false e = true.
Definition polynomial e := built true true e = true.
Definition divides (ring : formula -> Prop) a b := exists q, ring q /\ b == a * q.
Definition natural e := exists n, BigZ.leb 0 n = true /\ e == Big n.
(* Degrees: below d; exactly d and monic; exactly d *)
Definition below (d : Z) e := e == 0 \/ exists r, polynomial r /\ (Z.of_nat (height r) < d)%Z /\ e == r.
Definition monic_of (d : nat) e := below (Z.of_nat d) (e - s ^ d).
Definition of_degree (d : nat) e := exists c, rational c /\ monic_of d (c * e).

Definition matrix := nat -> nat -> formula.
Definition entry (M : matrix) (i j : nat) := M i j.
Definition each n (P : nat -> Prop) := forall i, (i < n)%nat -> P i.
Definition over (ring : formula -> Prop) m n (M : matrix) := each m (fun i => each n (fun j => ring (M i j))).
Definition equal m n (M N : matrix) := each m (fun i => each n (fun j => M i j == N i j)).
Definition zeros : matrix := fun _ _ => 0%F.
Definition identity : matrix := fun i j => if Nat.eqb i j then 1%F else 0%F.
Definition diagonal (l : list formula) : matrix := fun i j => if Nat.eqb i j then nth i l 0%F else 0%F.
Definition transposed (M : matrix) : matrix := fun i j => M j i.
Definition scaled d (M : matrix) : matrix := fun i j => (d * M i j)%F.
Definition added (M N : matrix) : matrix := fun i j => (M i j + N i j)%F.
(* M above N, where M has m rows; and M times N, where M has k columns *)
Definition stacked m (M N : matrix) : matrix := fun i => if Nat.ltb i m then M i else N (i - m)%nat.
Definition product k (M N : matrix) : matrix := fun i j => summed k (fun t => M i t * N t j)%F.
(* The m by n matrix M has a right inverse over the ring. If it is square, it is unimodular. *)
Definition invertible_over ring m n M := exists V, over ring n m V /\ equal m m (product n M V) identity.
(* Over the fractions, the k columns of N are combinations of those of the m by n matrix M. *)
Definition spans m n k M N :=
  exists degree d X, monic_of degree d /\ over polynomial n k X /\ equal m k (product n M X) (scaled d N).
(* Each column x over the ring with M x = 0 is N (L x). M is m by n, and N has k columns. *)
Definition kernel_within ring m n k M N L :=
  forall x, over ring n 1 x -> equal m 1 (product n M x) zeros -> equal n 1 (product k N (product n L x)) x.

(* Row i of M, which has n columns, and its pivot in column p *)
Definition zero_row n (M : matrix) i := each n (fun j => M i j == 0).
Definition integer_pivot (M : matrix) i p :=
  zero_row p M i /\ natural (M i p - 1) /\ each i (fun k => natural (M k p) /\ natural (M i p - M k p - 1)).
Definition monic_pivot (M : matrix) i p d :=
  zero_row p M i /\ monic_of d (M i p) /\ each i (fun k => below (Z.of_nat d) (M k p)).
(* An entry of degree d in column p is the rightmost of those with the highest shifted degree. *)
Definition leads n (shifts : list Z) (M : matrix) i p (d : nat) :=
  each n (fun j => below (Z.of_nat d + nth p shifts 0 - nth j shifts 0 + (if Nat.leb j p then 1 else 0))%Z (M i j)).
Definition popov_pivot m n shifts (M : matrix) i p d :=
  leads n shifts M i p d /\ monic_of d (M i p) /\
    each m (fun k => if Nat.eqb k i then True else below (Z.of_nat d) (M k p)).
Fixpoint increasing (l : list nat) :=
  match l with a :: (b :: _) as l => Nat.ltb a b = true /\ increasing l | _ => True end.
(* Row i of M is s^d times row r of the matrix L, and terms of lower degree. *)
Definition starts n (M L : matrix) i r d := each n (fun j => below (Z.of_nat d) (M i j - L r j * s ^ d)).

(* Lemmas *)
Definition no_facts := Facts [] [].
Lemma equals_ok a b : same no_facts a b = true -> a == b.
Proof. intros H x. apply (same_ok no_facts); [split; constructor|easy]. Qed.
Lemma each_ok n test (P : nat -> Prop) : (forall i, test i = true -> P i) -> for_each n test = true -> each n P.
Proof. intros T H i L. now apply T, (for_each_ok n). Qed.
Lemma equal_ok m n M N :
  for_each m (fun i => for_each n (fun j => same no_facts (M i j) (N i j))) = true -> equal m n M N.
Proof. apply each_ok. intros i. apply each_ok. intros j. apply equals_ok. Qed.
Lemma over_ok a b m n M :
  for_each m (fun i => for_each n (fun j => built a b (M i j))) = true -> over (fun e => built a b e = true) m n M.
Proof. apply each_ok. intros i. now apply each_ok. Qed.
Lemma each_none P : each 0 P.
Proof. now intros i L. Qed.
Lemma each_more n (P : nat -> Prop) : each n P -> P n -> each (S n) P.
Proof. intros E H i L. inversion L; auto. Qed.
(* A formula multiplied out. Nothing is proved about it, since each use compares it with the formula. *)
Fixpoint written (p : pol) : formula :=
  match p with Pc n => Big n | Pinj _ p => written p | PX p k q => written p * s ^ Pos.to_nat k + written q end.
Definition tidied e := let x := fraction_of no_facts e in (written (top x) / Big (scale x))%F.
Lemma below_ok d e :
  (same no_facts e 0 || let r := tidied e in built true true r && Z.ltb (Z.of_nat (height r)) d && same no_facts e
    r)%bool = true -> below d e.
Proof.
  intros H. apply Bool.orb_prop in H as [H|H]; [left; now apply equals_ok|right]. cbv zeta in H. exists (tidied e).
  revert H. generalize (tidied e). intros r H. both. repeat split; [easy|now apply Z.ltb_lt|now apply equals_ok].
Qed.
Lemma natural_ok e :
  match top (fraction_of no_facts e) with Pc n => (BigZ.leb 0 n && same no_facts e (Big n))%bool | _ => false end =
    true -> natural e.
Proof. destruct top as [n| |]; try easy. intros H. both. exists n. auto using equals_ok. Qed.
Ltac check :=
  cbv beta; lazymatch goal with
  | |- True => exact Logic.I
  | |- _ /\ _ => split; check
  | |- _ = true => compute_it
  | |- _ == _ => apply equals_ok; compute_it
  | |- equal _ _ _ _ => apply equal_ok; compute_it
  | |- over _ _ _ _ => apply over_ok; compute_it
  | |- below _ _ => apply below_ok; compute_it
  | |- natural _ => apply natural_ok; compute_it
  | |- each O _ => apply each_none
  | |- each _ _ => apply each_more; check
  | |- increasing _ => cbv [increasing]; check
  | |- (if ?b then ?P else ?Q) => lazymatch eval compute in b with true => change P | false => change Q end; check
  | |- _ => red; check
  end.

Lemma built_regular a b e : built a b e = true -> regular (fun x => value [x] e).
Proof.
  induction e; cbn [built value]; intros H; both; try specialize (IHe H); try specialize (IHe1 H);
    try specialize (IHe2 H0); try solve [regularity].
  - destruct i; [apply regular_id|easy].
  - destruct e2; try discriminate; both; cbn [value]; (apply regular_mult; [now auto|apply regular_const]).
Qed.
Lemma total_scale n c f : total n (fun k => c * f k) = c * total n f.
Proof. induction n; simpl; rewrite ?IHn; ring. Qed.
Lemma total_plus n f g : total n (fun k => f k + g k) = total n f + total n g.
Proof. induction n; simpl; rewrite ?IHn; ring. Qed.
Lemma total_zero n (f : nat -> C) : (forall k, (k < n)%nat -> f k = 0) -> total n f = 0.
Proof. induction n; simpl; intros H; [easy|]. rewrite IHn, H by auto. ring. Qed.
Lemma value_product x k M N i j :
  value [x] (product k M N i j) = total k (fun t => value [x] (M i t) * value [x] (N t j)).
Proof. apply value_summed. Qed.
Lemma product_assoc x k n M N X i j :
  value [x] (product k M (product n N X) i j) = value [x] (product n (product k M N) X i j).
Proof.
  rewrite !value_product. induction k; cbn [total]; [symmetry; apply total_zero; intros; simpl; ring|].
  rewrite IHk, value_product, <- total_scale, <- total_plus. apply total_ext. intros. unfold product. simpl. ring.
Qed.
Lemma identity_product x n X i j : (i < n)%nat -> value [x] (product n identity X i j) = value [x] (X i j).
Proof.
  rewrite value_product. induction n; intros L; [easy|]. cbn [total]. unfold identity at 2.
  destruct (Nat.eqb_spec i n) as [->|].
  - rewrite total_zero; [simpl; ring|]. intros k K. unfold identity. destruct (Nat.eqb_spec n k); [lia|simpl; ring].
  - rewrite IHn by lia. simpl. ring.
Qed.
(* If d N L + X M = d I for a monic d, then N L fixes the kernel of M. *)
Lemma kernel_ok a b m n k M N L X l : forallb (free_of 1) l = true -> over polynomial n k N -> over polynomial k n L ->
  equal n n (added (scaled (monic_with l) (product k N L)) (product m X M)) (scaled (monic_with l) identity) ->
  kernel_within (fun e => built a b e = true) m n k M N L.
Proof.
  intros D PN PL E v PV Z i Li j Lj. set (d := monic_with l) in *.
  assert (R : forall k M N i j,
    (forall t, (t < k)%nat -> regular (fun x => value [x] (M i t)) /\ regular (fun x => value [x] (N t j))) ->
              regular (fun x => value [x] (product k M N i j))).
  { clear. intros k M N i j H. eapply likewise; [|intros; apply value_product].
    apply (total_regular k (fun x t => value [x] (M i t) * value [x] (N t j))). intros t L.
    apply regular_mult; now apply H. }
  unfold equals. apply everywhere; [|now apply (built_regular a b), PV|].
  { apply R. intros t Lt. split; [now apply (built_regular true true), PN|]. apply R. intros u Lu.
    split; [now apply (built_regular true true), PL|now apply (built_regular a b), PV]. }
  assert (Md : monic (length l) (fun x => value [x] d)).
  { clear - D. induction l as [|c l IH]; [easy|]. simpl in D. both.
    exists (value [RtoC 0] c), (fun x => value [x] (monic_with l)).
    split; [auto|]. intros x. simpl. f_equal. now apply (free_of_ok [x] [RtoC 0] []). }
  apply (almost_so _ _ (monic_almost _ _ Md)). intros x Nd. apply (cancel _ _ _ Nd).
  assert (O : value [x] (product m X (product n M v) i j) = 0).
  { rewrite value_product. apply total_zero. intros t Lt. rewrite (Z t Lt j Lj x). simpl. ring. }
  rewrite <- (Cplus_0_r (_ * _)), <- O at 1. rewrite <- (identity_product x n v i j Li), !product_assoc, !value_product.
  rewrite <- !total_scale, <- total_plus. apply total_ext. intros t Lt. specialize (E i Li t Lt x).
  unfold added, scaled in E.
  cbn [value] in E. rewrite (Cmult_assoc _ (value [x] (identity i t))), <- E. ring.
Qed.
