Definition cexp (s : C) : C := (exp (Re s) * cos (Im s), exp (Re s) * sin (Im s))%R.

(* Lemmas *)
Lemma cexp_plus x y : cexp (x + y) = cexp x * cexp y.
Proof. unfold cexp, Re, Im. parts; rewrite exp_plus, ?cos_plus, ?sin_plus; ring. Qed.
Lemma RtoC_exp x : RtoC (exp x) = cexp x.
Proof. parts; rewrite ?cos_0, ?sin_0; ring. Qed.
Lemma cexp_0 : cexp 0 = 1.
Proof. now rewrite <- RtoC_exp, exp_0. Qed.
Lemma cexp_opp x : cexp x * cexp (- x) = 1.
Proof. now rewrite <- cexp_plus, Cplus_opp_r, cexp_0. Qed.
Lemma cexp_nonzero x : cexp x <> 0.
Proof. apply (invertible _ _ (cexp_opp x)). Qed.
Lemma cexp_power x k : cexp x ^ k = cexp (INR k * x).
Proof.
  induction k; [simpl; now rewrite Cmult_0_l, cexp_0|].
  rewrite S_INR, RtoC_plus. simpl. rewrite IHk, <- cexp_plus. f_equal. ring.
Qed.
Lemma RtoC_quotient x y : RtoC (x / y) = RtoC x / RtoC y.
Proof.
  destruct (Req_dec y 0) as [->|]; [|now apply RtoC_div]. parts; unfold Rdiv; rewrite ?Rinv_0; ring.
Qed.
Lemma Cmod_minus x y : Cmod x - Cmod y <= Cmod (x + y).
Proof. generalize (Cmod_triangle (x + y) (- y)). rewrite Cmod_opp. replace (x + y + - y) with x by ring. lra. Qed.
Lemma Cmod_through b a c : Cmod (a - c) <= Cmod (a - b) + Cmod (b - c).
Proof. replace (a - c) with (a - b + (b - c)) by ring. apply Cmod_triangle. Qed.
Lemma parts_Cmod (s : C) r : Cmod s <= r -> - r <= fst s <= r /\ - r <= snd s <= r.
Proof.
  intros H. generalize (Rmax_Cmod s) (Rmax_l (Rabs (fst s)) (Rabs (snd s))) (Rmax_r (Rabs (fst s)) (Rabs (snd s))).
  split; apply Rabs_le_between; lra.
Qed.
