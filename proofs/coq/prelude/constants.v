(* Lemmas *)
(* A real expression is the same expression in C. *)
Lemma lift_plus x y a b : RtoC x = a -> RtoC y = b -> RtoC (x + y) = a + b. Proof. intros <- <-. apply RtoC_plus. Qed.
Lemma lift_minus x y a b : RtoC x = a -> RtoC y = b -> RtoC (x - y) = a - b. Proof. intros <- <-. apply RtoC_minus. Qed.
Lemma lift_mult x y a b : RtoC x = a -> RtoC y = b -> RtoC (x * y) = a * b. Proof. intros <- <-. apply RtoC_mult. Qed.
Lemma lift_div x y a b : RtoC x = a -> RtoC y = b -> RtoC (x / y) = a / b.
Proof. intros <- <-. apply RtoC_quotient. Qed.
Lemma lift_opp x a : RtoC x = a -> RtoC (- x) = - a. Proof. intros <-. apply RtoC_opp. Qed.
Lemma lift_pow x k a : RtoC x = a -> RtoC (x ^ k) = a ^ k. Proof. intros <-. apply RtoC_power. Qed.
Ltac lifted x :=
  lazymatch x with
  | Rplus ?a ?b => let p := lifted a in let q := lifted b in constr:(lift_plus _ _ _ _ p q)
  | Rminus ?a ?b => let p := lifted a in let q := lifted b in constr:(lift_minus _ _ _ _ p q)
  | Rmult ?a ?b => let p := lifted a in let q := lifted b in constr:(lift_mult _ _ _ _ p q)
  | Rdiv ?a ?b => let p := lifted a in let q := lifted b in constr:(lift_div _ _ _ _ p q)
  | Ropp ?a => let p := lifted a in constr:(lift_opp _ _ p)
  | pow ?a ?k => let p := lifted a in constr:(lift_pow _ k _ p)
  | _ => constr:(eq_refl (RtoC x))
  end.
Ltac lift x := let body := eval cbv delta [x] in x in let p := lifted body in exact_no_check p.
Lemma lift_exp x a : RtoC x = a -> cexp a = exp x.
Proof. intros <-. now rewrite RtoC_exp. Qed.
Ltac lift_exp c := lazymatch eval cbv delta [c] in c with exp ?x => let p :=
  lifted x in exact_no_check (lift_exp _ _ p) end.
Lemma lift_ln x a : RtoC x = a -> RtoC (ln x) = ln (fst a).
Proof. now intros <-. Qed.
Ltac lift_log c :=
  lazymatch eval cbv delta [c] in c with ln ?x => let p := lifted x in exact_no_check (lift_ln _ _ p) end.
Ltac lift_argument c H :=
  lazymatch eval cbv delta [c] in c with ln ?x => let p := lifted x in exact_no_check (H x p) end.

Lemma root_square n : Z.leb 0 n = true -> RtoC (sqrt (IZR n)) ^ 2 - IZR n = 0.
Proof. intros H. rewrite <- RtoC_power, pow2_sqrt; [ring|]. now apply IZR_le, Z.leb_le. Qed.
Lemma unit_square : Ci ^ 2 + 1 = 0.
Proof. parts; ring. Qed.
Lemma exp_nonzero x : RtoC (exp x) <> 0.
Proof. rewrite RtoC_exp. apply cexp_nonzero. Qed.
Lemma exp_of_log n : Z.ltb 0 n = true -> cexp (ln (IZR n)) = IZR n.
Proof. intros H. rewrite <- RtoC_exp, exp_ln; [easy|]. now apply IZR_lt, Z.ltb_lt. Qed.
Lemma quarter_turn : cexp (Ci * PI / 2) = Ci.
Proof.
  replace (Ci * PI / 2) with ((0, PI / 2)%R : C) by (parts; field). parts; rewrite exp_0, ?cos_PI2, ?sin_PI2; ring.
Qed.
Lemma cexp_conj x : cexp (Cconj x) = Cconj (cexp x).
Proof. parts; unfold Re, Im; rewrite ?cos_neg, ?sin_neg; ring. Qed.

(* The exponential of one formula is another. *)
Definition raises env a b := cexp (value env a) = value env b.
Lemma raises_zero env : raises env 0 1.
Proof. apply cexp_0. Qed.
Lemma raises_up k {env a b x y} : raises env a b -> raises env x y -> raises env (x + Num (Z.of_nat k) * a) (y * b ^ k).
Proof. unfold raises. simpl. intros <- <-. now rewrite cexp_plus, cexp_power, INR_IZR_INZ. Qed.
Lemma raises_down k {env a b x y} :
  raises env a b -> raises env x y -> raises env (x - Num (Z.of_nat k) * a) (y / b ^ k).
Proof.
  unfold raises. simpl. intros <- <-. rewrite cexp_power, <- INR_IZR_INZ. set (w := INR k * _).
  replace (value env x) with (value env x - w + w) at 2 by ring. rewrite (cexp_plus _ w). field. apply cexp_nonzero.
Qed.
