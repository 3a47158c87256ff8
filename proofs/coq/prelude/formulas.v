(* Formulas, and their values. Var 0 is s, and Big is Num for long numbers. *)
Inductive formula :=
  | Num (n : Z) | Big (n : bigZ) | Var (i : nat) | Opp (a : formula) | Pow (a : formula) (k : nat)
  | Plus (a b : formula) | Minus (a b : formula) | Times (a b : formula) | Over (a b : formula).
Fixpoint value (env : list C) (e : formula) : C :=
  match e with
  | Num n => IZR n | Big n => IZR (BigZ.to_Z n) | Var i => nth i env (RtoC 0)
  | Opp a => - value env a | Pow a k => value env a ^ k
  | Plus a b => value env a + value env b | Minus a b => value env a - value env b
  | Times a b => value env a * value env b | Over a b => value env a / value env b
  end.
Declare Scope formula_scope.
Delimit Scope formula_scope with F.
Bind Scope formula_scope with formula.
Definition numeral (e : formula) := match e with Num n => Some n | _ => None end.
Definition of_numeral (n : Z) := Num n.
Number Notation formula of_numeral numeral : formula_scope.
Arguments Big _%bigZ.
Arguments Pow _%F _%nat.
Notation "- a" := (Opp a) : formula_scope.
Infix "^" := Pow : formula_scope.
Infix "+" := Plus : formula_scope.
Infix "-" := Minus : formula_scope.
Infix "*" := Times : formula_scope.
Infix "/" := Over : formula_scope.
(* A matrix of formulas, by its rows. Rows and columns count from 0. *)
Definition table (l : list (list formula)) (i j : nat) : formula := nth j (nth i l []) 0%F.
(* The sum of term k over k < n *)
Fixpoint summed n (term : nat -> formula) : formula := match n with O => 0 | S k => summed k term + term k end.
(* A bound for the degree in s of a formula that does not divide by s *)
Fixpoint height (e : formula) : nat :=
  match e with
  | Var O => 1 | Num _ | Big _ | Var _ => 0 | Opp a | Over a _ => height a | Pow a k => k * height a
  | Plus a b | Minus a b => Nat.max (height a) (height b) | Times a b => height a + height b
  end.

(* Lemmas *)
(* A formula is multiplied out to a fraction: a polynomial over an integer and a list of known divisors.
   The integer 0 marks a failure. *)
Notation pol := (Pol bigZ).
Definition big (n : bigZ) : C := IZR (BigZ.to_Z n).
Definition at_ : list C -> pol -> C := Pphi (RtoC 0) Cplus Cmult big.
Definition padd : pol -> pol -> pol := Padd 0%bigZ BigZ.add BigZ.eqb.
Definition pmul : pol -> pol -> pol := Pmul 0%bigZ 1%bigZ BigZ.add BigZ.mul BigZ.eqb.
Definition peq : pol -> pol -> bool := Peq BigZ.eqb.
Definition C_setoid := Eqsth C.
Definition C_ext := Eq_ext Cplus Cmult Copp.
Definition C_almost := Rth_ARth C_setoid C_ext C_ring_theory.

Lemma big_morph :
  ring_morph (RtoC 0) (RtoC 1) Cplus Cmult Cminus Copp eq 0%bigZ 1%bigZ BigZ.add BigZ.mul BigZ.sub BigZ.opp BigZ.eqb
    big.
Proof.
  split; unfold big; intros; try reflexivity.
  - now rewrite BigZ.spec_add, plus_IZR, RtoC_plus.
  - now rewrite BigZ.spec_sub, minus_IZR, RtoC_minus.
  - now rewrite BigZ.spec_mul, mult_IZR, RtoC_mult.
  - now rewrite BigZ.spec_opp, opp_IZR, RtoC_opp.
  - rewrite BigZ.spec_eqb in H. apply Z.eqb_eq in H. now rewrite H.
Qed.
Lemma big_0 : big 0%bigZ = 0. Proof. reflexivity. Qed.
Lemma big_1 : big 1%bigZ = 1. Proof. reflexivity. Qed.
Lemma big_mul m n : big (BigZ.mul m n) = big m * big n. Proof. apply big_morph. Qed.
Lemma big_eqb m n : BigZ.eqb m n = true -> big m = big n. Proof. apply big_morph. Qed.
Lemma big_nonzero n : BigZ.eqb n 0 = false -> big n <> 0.
Proof. rewrite BigZ.spec_eqb. intros H E. apply RtoC_inj, eq_IZR in E. now rewrite E in H. Qed.
Lemma at_const l n : at_ l (Pc n) = big n. Proof. reflexivity. Qed.
Lemma at_add l p q : at_ l (padd p q) = at_ l p + at_ l q.
Proof. apply (Padd_ok C_setoid C_ext C_almost big_morph). Qed.
Lemma at_mul l p q : at_ l (pmul p q) = at_ l p * at_ l q.
Proof. apply (Pmul_ok C_setoid C_ext C_almost big_morph). Qed.
Lemma at_opp l p : at_ l (Popp BigZ.opp p) = - at_ l p.
Proof. apply (Popp_ok C_setoid C_ext C_almost big_morph). Qed.
Lemma at_eq l p q : peq p q = true -> at_ l p = at_ l q.
Proof. intros H. apply (Peq_ok C_setoid C_ext big_morph _ _ H). Qed.

Fixpoint variable i : pol := match i with O => PX (Pc 1%bigZ) 1 (Pc 0%bigZ) | S i => mkPinj 1 (variable i) end.
Lemma at_variable i : forall l, at_ l (variable i) = nth i l (RtoC 0).
Proof.
  induction i; intros l; unfold at_ in *; cbn [variable].
  - cbn [Pphi]. rewrite big_0, big_1. destruct l; simpl; ring.
  - rewrite (mkPinj_ok _ _ _ C_setoid), IHi. now destruct l, i.
Qed.

Record fraction := Fraction { top : pol; scale : bigZ; bottom : list pol }.
Definition failure := Fraction (Pc 0%bigZ) 0%bigZ [].
Definition whole p := Fraction p 1%bigZ [].
Fixpoint remove_one (d : pol) (l : list pol) : option (list pol) :=
  match l with [] => None | e :: l => if peq d e then Some l else option_map (cons e) (remove_one d l) end.
(* What each of two lists lacks of the other. *)
Fixpoint lacking (a b : list pol) : list pol * list pol :=
  match a with
  | [] => (b, [])
  | d :: a => match remove_one d b with Some b => lacking a b | None => let (u, v) := lacking a b in (u, d :: v) end
  end.
Definition cofactors (d e : bigZ) : bigZ * bigZ :=
  if BigZ.eqb d e then (1, 1)%bigZ else
  let g := BigZ.gcd d e in let u := BigZ.div e g in let v := BigZ.div d g in
  if BigZ.eqb (BigZ.mul d u) (BigZ.mul e v) then (u, v) else (e, d).
Definition widen p n l := fold_right (fun d q => pmul q d) (pmul p (Pc n)) l.
Definition fadd x y :=
  let (u, v) := cofactors (scale x) (scale y) in let (a, b) := lacking (bottom x) (bottom y) in
  Fraction (padd (widen (top x) u a) (widen (top y) v b)) (BigZ.mul (scale x) u) (a ++ bottom x).
Definition fmul x y := Fraction (pmul (top x) (top y)) (BigZ.mul (scale x) (scale y)) (bottom x ++ bottom y).
Definition fopp x := Fraction (Popp BigZ.opp (top x)) (scale x) (bottom x).
Definition fpow x k := match k with O => whole (Pc 1%bigZ) | S k => pow_pos fmul x (Pos.of_succ_nat k) end.
Definition finv (known : list pol) x :=
  if BigZ.eqb (scale x) 0 then failure else
  let p := widen (Pc 1%bigZ) (scale x) (bottom x) in
  match top x with Pc n => Fraction p n [] | q => if existsb (peq q) known then Fraction p 1%bigZ [q] else failure end.
(* The fraction of e, or of 1/e. *)
Fixpoint expand (known : list pol) (up : bool) e :=
  let turn x := if up then x else finv known x in
  match e with
  | Num n => turn (whole (Pc (BigZ.of_Z n))) | Big n => turn (whole (Pc n)) | Var i => turn (whole (variable i))
  | Opp a => turn (fopp (expand known true a))
  | Plus a b => turn (fadd (expand known true a) (expand known true b))
  | Minus a b => turn (fadd (expand known true a) (fopp (expand known true b)))
  | Over a b => turn (fmul (expand known true a) (expand known false b))
  | Times a b => fmul (expand known up a) (expand known up b)
  | Pow a k => fpow (expand known up a) k
  end.

Section Fractions.
Variable env : list C.
Definition all_of (l : list pol) : C := fold_right (fun d x => at_ env d * x) (RtoC 1) l.
Definition means x (v : C) :=
  big (scale x) <> 0 -> all_of (bottom x) <> 0 /\ at_ env (top x) = v * big (scale x) * all_of (bottom x).

Lemma factors_nonzero (x y : C) : x * y <> 0 -> x <> 0 /\ y <> 0.
Proof. intros H. split; intros E; apply H; rewrite E; ring. Qed.
Lemma all_of_app a b : all_of (a ++ b) = all_of a * all_of b.
Proof. induction a; simpl; rewrite ?IHa; ring. Qed.
Lemma at_widen p n l : at_ env (widen p n l) = at_ env p * big n * all_of l.
Proof. unfold widen. induction l; cbn [fold_right]; rewrite at_mul, ?IHl, ?at_const; simpl; ring. Qed.
Lemma remove_one_ok d l : forall r, remove_one d l = Some r -> all_of l = at_ env d * all_of r.
Proof.
  induction l; simpl; intros r H; [easy|]. destruct (peq d a) eqn:E.
  - injection H as <-. now rewrite (at_eq _ _ _ E).
  - destruct (remove_one d l); [|easy]. injection H as <-. simpl. rewrite (IHl _ eq_refl). ring.
Qed.
Lemma lacking_ok a : forall b, all_of b <> 0 ->
  let (u, v) := lacking a b in all_of u <> 0 /\ all_of u * all_of a = all_of v * all_of b.
Proof.
  induction a as [|d a IH]; simpl; intros b H; [split; [easy|ring]|].
  destruct (remove_one d b) as [r|] eqn:E.
  - rewrite (remove_one_ok _ _ _ E) in *. apply factors_nonzero, proj2, IH in H.
    destruct (lacking a r) as [u v], H as [N H]. split; [easy|].
    transitivity (all_of u * all_of a * at_ env d); [|rewrite H]; ring.
  - apply IH in H. destruct (lacking a b) as [u v], H as [N H]. split; [easy|]. simpl.
    transitivity (all_of u * all_of a * at_ env d); [|rewrite H]; ring.
Qed.
Lemma cofactors_ok d e : let (u, v) := cofactors d e in big d * big u = big e * big v.
Proof.
  unfold cofactors. destruct (BigZ.eqb d e) eqn:E; [now rewrite (big_eqb _ _ E)|]. cbv zeta.
  destruct (BigZ.eqb (BigZ.mul _ _) _) eqn:G; [|ring]. rewrite <- !big_mul. now apply big_eqb.
Qed.
Lemma means_failure v : means failure v.
Proof. intros H. now elim H. Qed.
Lemma means_whole p v : at_ env p = v -> means (whole p) v.
Proof.
  intros <- _. split; [apply one_nonzero|]. cbn [whole top scale bottom all_of fold_right]. rewrite big_1. ring.
Qed.
Lemma means_add x y v w : means x v -> means y w -> means (fadd x y) (v + w).
Proof.
  intros X Y. unfold fadd. generalize (cofactors_ok (scale x) (scale y)) (lacking_ok (bottom x) (bottom y)).
  destruct cofactors as [m n], lacking as [a b]. intros E L. unfold means. cbn [top scale bottom].
  rewrite big_mul, all_of_app, at_add, !at_widen. intros N.
  destruct X as [X ->]; [apply (factors_nonzero _ _ N)|].
  destruct Y as [Y ->]; [rewrite E in N; apply (factors_nonzero _ _ N)|].
  destruct (L Y) as [Na G]. split; [now apply Cmult_neq_0|].
  transitivity (v * (big (scale x) * big m) * (all_of a * all_of (bottom x))
                + w * (big (scale y) * big n) * (all_of b * all_of (bottom y))); [|rewrite <- E, <- G]; ring.
Qed.
Lemma means_mul x y v w : means x v -> means y w -> means (fmul x y) (v * w).
Proof.
  unfold means, fmul. cbn [top scale bottom]. rewrite big_mul, all_of_app, at_mul. intros X Y N.
  apply factors_nonzero in N as [M N]. destruct (X M) as [? ->], (Y N) as [? ->]. split; [now apply Cmult_neq_0|ring].
Qed.
Lemma means_opp x v : means x v -> means (fopp x) (- v).
Proof.
  unfold means, fopp. cbn [top scale bottom]. rewrite at_opp. intros X N. destruct (X N) as [? ->]. split; [easy|ring].
Qed.
Lemma by_squaring (P : fraction -> C -> Prop) x v k : P (whole (Pc 1%bigZ)) 1 ->
  (forall x y v w, P x v -> P y w -> P (fmul x y) (v * w)) -> P x v -> P (fpow x k) (v ^ k).
Proof.
  intros One Mul X. destruct k; [easy|]. rewrite <- (SuccNat2Pos.id_succ k) at 2. cbn [fpow].
  induction (Pos.of_succ_nat k); rewrite ?Pos2Nat.inj_xI, ?Pos2Nat.inj_xO; simpl;
    rewrite ?Nat.add_0_r, ?power_plus, ?Cmult_1_r; auto.
Qed.

Variable known : list pol.
Hypothesis known_nonzero : forall p, In p known -> at_ env p <> 0.
Definition inverts x (v : C) := big (scale x) <> 0 -> v <> 0 /\ means x (/ v).
Lemma inverts_means x v : inverts x v -> means x (/ v).
Proof. intros H N. now apply (H N). Qed.
Lemma inverts_finv x v : means x v -> inverts (finv known x) v.
Proof.
  intros X. assert (F : inverts failure v) by (intros H; now elim H).
  unfold finv. destruct BigZ.eqb eqn:E; [easy|]. destruct (X (big_nonzero _ E)) as [B T]. cbv zeta.
  assert (G : forall n l, at_ env (top x) = big n * all_of l -> all_of l <> 0 ->
              inverts (Fraction (widen (Pc 1%bigZ) (scale x) (bottom x)) n l) v).
  { intros n l Q L N. assert (V : v <> 0). { intros ->. apply (Cmult_neq_0 _ _ N L). cbn [scale]. rewrite <- Q, T.
    ring. }
    split; [easy|]. split; [easy|]. cbn [top scale bottom].
    rewrite at_widen, at_const, big_1, <- (Cmult_assoc (/ v)), <- Q, T. now field. }
  assert (K : inverts (if existsb (peq (top x)) known
              then Fraction (widen (Pc 1%bigZ) (scale x) (bottom x)) 1%bigZ [top x] else failure) v).
  { destruct existsb eqn:K; [|easy]. apply existsb_exists in K as (p & P & K).
    apply G; simpl; [rewrite big_1; ring|]. rewrite Cmult_1_r, (at_eq _ _ _ K). auto. }
  destruct (top x); try exact K. apply G; [rewrite at_const; simpl; ring|apply one_nonzero].
Qed.
Lemma inverts_mul x y v w : inverts x v -> inverts y w -> inverts (fmul x y) (v * w).
Proof.
  intros X Y N. cbn [fmul scale] in N. rewrite big_mul in N. apply factors_nonzero in N. destruct X, Y; try apply N.
  split; [now apply Cmult_neq_0|]. replace (/ (v * w)) with (/ v * / w) by now field. now apply means_mul.
Qed.
Lemma expand_ok e : means (expand known true e) (value env e) /\ inverts (expand known false e) (value env e).
Proof.
  assert (T : forall x v, means x v -> means x v /\ inverts (finv known x) v) by (split; auto using inverts_finv).
  induction e; cbn [expand value]; try apply T; repeat match goal with H : _ /\ _ |- _ => destruct H end.
  - apply means_whole. rewrite at_const. unfold big. now rewrite BigZ.spec_of_Z.
  - now apply means_whole.
  - apply means_whole, at_variable.
  - now apply means_opp.
  - split; apply by_squaring; auto using means_mul, inverts_mul, means_whole. intros _. split; [apply one_nonzero|].
    apply means_whole. rewrite at_const, big_1. simpl. field. apply one_nonzero.
  - now apply means_add.
  - now apply means_add, means_opp.
  - split; [now apply means_mul|now apply inverts_mul].
  - now apply means_mul, inverts_means.
Qed.
End Fractions.

(* What may be used of the variables: some formulas are zero, and some are not.
   The relation (i, k, e) is monic of degree k in Var i, and is used to lower that variable's degree. *)
Record facts := Facts { relations : list (nat * positive * formula); divisors : list formula }.
Definition valid f env :=
  List.Forall (fun r => value env (snd r) = 0) (relations f) /\ List.Forall (fun d => value env d <> 0) (divisors f).
Definition known_of f :=
  map top (filter (fun x => negb (BigZ.eqb (scale x) 0)) (map (expand [] true) (divisors f))).
Definition fraction_of f := expand (known_of f) true.
Definition monomial (x : nat * positive) : Mon :=
  match x with (O, k) => vmon k mon0 | (S i, k) => zmon (Pos.of_succ_nat i) (vmon k mon0) end.
Definition above m p := snd (MFactor 0%bigZ 1%bigZ BigZ.eqb (fun a _ => (a, 0%bigZ)) p 1%bigZ m).
Fixpoint reduced fuel m r p :=
  match fuel with
  | O => p
  | S fuel => let q := above m p in if (peq q (Pc 0%bigZ) || BigZ.eqb (scale r) 0)%bool then p else
      reduced fuel m r (padd (widen p (scale r) (bottom r)) (pmul (Popp BigZ.opp (top r)) q))
  end.
Definition vanishes f x :=
  let p := fold_right (fun r => reduced 1000 (monomial (fst r)) (fraction_of f (snd r))) (top x) (relations f) in
  (peq p (Pc 0%bigZ) && negb (BigZ.eqb (scale x) 0))%bool.
Definition same f a b := vanishes f (fraction_of f (a - b)%F).

Lemma fraction_ok f env e : valid f env -> means env (fraction_of f e) (value env e).
Proof.
  intros [_ D]. apply expand_ok. intros p P. apply in_map_iff in P as (x & <- & P). apply filter_In in P as [P N].
  apply in_map_iff in P as (d & <- & P). apply Bool.negb_true_iff, big_nonzero in N.
  destruct (proj1 (expand_ok env [] (fun _ F => match F with end) d) N) as [B ->].
  rewrite Forall_forall in D. auto using Cmult_neq_0.
Qed.
Lemma means_zero env x v : means env x v -> BigZ.eqb (scale x) 0 = false -> at_ env (top x) = 0 -> v = 0.
Proof.
  intros X N T. apply big_nonzero in N. destruct (X N) as [B E].
  apply (cancel _ _ _ (Cmult_neq_0 _ _ N B)). transitivity (at_ env (top x)); [rewrite E|rewrite T]; ring.
Qed.
Lemma reduced_ok env m r n : means env r 0 -> forall p, at_ env (reduced n m r p) = 0 -> at_ env p = 0.
Proof.
  intros X. induction n; intros p; cbn [reduced]; [easy|]. destruct orb eqn:N; [easy|].
  apply Bool.orb_false_elim, proj2, big_nonzero in N. destruct (X N) as [B E]. intros H. apply IHn in H.
  rewrite at_add, at_widen, at_mul, at_opp, E in H. apply (cancel _ _ _ (Cmult_neq_0 _ _ N B)).
  rewrite Cmult_0_r, <- H. ring.
Qed.
Lemma vanishes_ok f env x v : valid f env -> means env x v -> vanishes f x = true -> v = 0.
Proof.
  intros V X H. apply andb_prop in H as [H N]. apply (means_zero _ _ _ X); [now apply Bool.negb_true_iff|].
  apply (at_eq env) in H. rewrite at_const, big_0 in H. revert H. generalize 1000%nat. intros n.
  induction (proj1 V) as [|r l Z _ IH]; [easy|]. intros H. apply IH. revert H. apply reduced_ok. rewrite <- Z.
  now apply fraction_ok.
Qed.
Lemma same_ok f env a b : valid f env -> same f a b = true -> value env a = value env b.
Proof. intros V H. apply difference, (vanishes_ok _ _ _ _ V (fraction_ok _ _ (a - b)%F V) H). Qed.
Ltac compute_it := vm_cast_no_check (eq_refl true).

Definition for_each n (test : nat -> bool) := forallb test (seq 0 n).
Lemma for_each_ok n test i : for_each n test = true -> (i < n)%nat -> test i = true.
Proof. unfold for_each. rewrite forallb_forall. intros H L. apply H, in_seq. lia. Qed.
(* s^n plus the polynomial with these n coefficients, the constant term first. *)
Fixpoint monic_with (l : list formula) : formula := match l with [] => 1 | c :: l => c + Var 0 * monic_with l end.
