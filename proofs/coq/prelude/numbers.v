Set Warnings "-ambiguous-paths,-notation-overridden,-abstract-large-number".
From Coq Require Import QArith_base Classical FunctionalExtensionality Lia Lra Psatz Ring_polynom.
From Bignums Require Import BigZ.
From Coq Require Import Reals List.
From Coquelicot Require Import Coquelicot.
Import ListNotations.
Notation "[ x , .. , y ]" := (cons x .. (cons y nil) ..). (* Coquelicot would read [x] as a tuple. *)
Open Scope R_scope.
Open Scope C_scope.
Bind Scope C_scope with C.
Arguments Cmod _%C.
Arguments Cconj _%C.
Arguments cons {_} & _ _%list.

(* C is Coquelicot's field of complex numbers, and Ci its imaginary unit. *)
Fixpoint power (x : C) (k : nat) : C := match k with O => 1 | S k => x * power x k end.
Infix "^" := power : C_scope.
(* The sum of term k over k < n *)
Fixpoint total n (term : nat -> C) : C := match n with O => 0 | S k => total k term + term k end.

(* Lemmas *)
Ltac parts := apply injective_projections; simpl.

Lemma power_plus x j k : x ^ (j + k) = x ^ j * x ^ k.
Proof. induction j; simpl; rewrite ?IHj; ring. Qed.
Lemma power_mult x y k : (x * y) ^ k = x ^ k * y ^ k.
Proof. induction k; simpl; rewrite ?IHk; ring. Qed.
Lemma RtoC_power x k : RtoC (x ^ k) = RtoC x ^ k.
Proof. induction k; simpl; rewrite ?RtoC_mult; congruence. Qed.
Lemma one_nonzero : RtoC 1 <> 0.
Proof. intros H. apply RtoC_inj in H. lra. Qed.
Lemma cancel (a x y : C) : a <> 0 -> a * x = a * y -> x = y.
Proof. intros Ha H. transitivity (a * x / a); [|rewrite H]; now field. Qed.
Lemma difference (x y : C) : x - y = 0 -> x = y.
Proof. intros H. transitivity (x - y + y); [|rewrite H]; ring. Qed.
Lemma invertible (x y : C) : x * y = 1 -> x <> 0.
Proof. intros H E. apply one_nonzero. rewrite <- H, E. ring. Qed.
