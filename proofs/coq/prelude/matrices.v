(* An integer. Coq reads long ones far faster in this form. *)
Definition long (n : bigZ) : R := IZR (BigZ.to_Z n).
Arguments long _%bigZ.
(* A matrix gives the entry in row i and column j. Both count from 0. *)
Definition matrix := nat -> nat -> C.
Definition rows (l : list (list C)) : matrix := fun i j => nth j (nth i l []) (RtoC 0).
Definition scalar (x : C) : matrix := fun i j => if Nat.eqb i j then x else 0.
Definition diagonal (l : list C) : matrix := fun i j => if Nat.eqb i j then nth i l (RtoC 0) else 0.
Definition negative (M : matrix) : matrix := fun i j => - M i j.
Definition less (M N : matrix) : matrix := fun i j => M i j - N i j.
(* M times N, where M has k columns *)
Definition product k (M N : matrix) : matrix := fun i j => total k (fun t => M i t * N t j).
(* [M11, M12; M21, M22], where M11 is n by n *)
Definition blocks n (M11 M12 M21 M22 : matrix) : matrix := fun i j =>
  if Nat.ltb i n then if Nat.ltb j n then M11 i j else M12 i (j - n)%nat
  else if Nat.ltb j n then M21 (i - n)%nat j else M22 (i - n)%nat (j - n)%nat.
Definition equal n (M N : matrix) := forall i j, (i < n)%nat -> (j < n)%nat -> M i j = N i j.
(* The determinant, by Laplace's expansion along the first row. A list of booleans marks the columns that remain. *)
Fixpoint along (row : nat -> C) (minor : list bool -> C) (columns : list bool) : C :=
  match columns with
  | [] => 0
  | true :: rest => row O * minor (false :: rest) - along (fun j => row (S j)) (fun l => minor (true :: l)) rest
  | false :: rest => along (fun j => row (S j)) (fun l => minor (false :: l)) rest
  end.
Fixpoint minor k (M : matrix) : list bool -> C :=
  match k with O => fun _ => 1 | S k => along (M O) (minor k (fun i => M (S i))) end.
Definition det n (M : matrix) : C := minor n M (repeat true n).
(* A matrix of functions of s is real if it commutes with conjugation. *)
Definition is_real (M : C -> matrix) := forall s i j, M (Cconj s) i j = Cconj (M s i j).

(* Lemmas *)
(* Laplace's expansion is computed row by row, with one weight for each set of columns that remains. *)
Notation weights := (list bool -> C).
Fixpoint paired n (w f : weights) : C :=
  match n with
  | O => w [] * f []
  | S n => paired n (fun l => w (true :: l)) (fun l => f (true :: l)) + paired n (fun l => w (false :: l)) (fun l => f
    (false :: l))
  end.
Fixpoint passed (row : nat -> C) (w : weights) l : C :=
  match l with
  | [] => 0
  | true :: l => - passed (fun j => row (S j)) (fun l => w (true :: l)) l
  | false :: l => row O * w (true :: l) + passed (fun j => row (S j)) (fun l => w (false :: l)) l
  end.
Lemma paired_linear n : forall a b u v w f, (forall l, length l = n -> w l = a * u l + b * v l) ->
  paired n w f = a * paired n u f + b * paired n v f.
Proof.
  induction n; intros a b u v w f H; simpl; [rewrite H by easy; ring|].
  rewrite (IHn a b (fun l => u (true :: l)) (fun l => v (true :: l)) (fun l => w (true :: l))),
    (IHn a b (fun l => u (false :: l)) (fun l => v (false :: l)) (fun l => w (false :: l))); [ring| |]; intros;
      apply H; simpl; auto.
Qed.
Lemma paired_comm n : forall w f, paired n w f = paired n f w.
Proof. induction n; intros; simpl; [ring|f_equal; apply IHn]. Qed.
Lemma paired_zero n (w f : weights) : (forall l, length l = n -> w l = 0) -> paired n w f = 0.
Proof. intros H. rewrite (paired_linear n 0 0 w w); [ring|]. intros l L. rewrite H by easy. ring. Qed.
Lemma paired_along n : forall row w f, paired n w (along row f) = paired n (passed row w) f.
Proof.
  induction n; intros row w f; simpl; [ring|].
  set (r := fun j => row (S j)). set (wt := fun l => w (true :: l)). set (wf := fun l => w (false :: l)).
  set (ft := fun l => f (true :: l)). set (ff := fun l => f (false :: l)).
  rewrite (paired_comm n wt), (paired_linear n (row O) (- (1)) ff (along r ft)) by (intros; unfold ff; ring).
  rewrite (paired_linear n 0 (- (1)) wt (passed r wt) (fun l => - _)) by (intros; ring).
  rewrite (paired_linear n (row O) 1 wt (passed r wf) (fun l => _ + _)) by (intros; unfold wt; ring).
  rewrite <- !IHn, !(paired_comm n wt). change (fun l => along r ff l) with (along r ff). ring.
Qed.
Definition full (l : list bool) : C := if forallb (fun b => b) l then 1 else 0.
Lemma paired_full n : forall f, paired n full f = f (repeat true n).
Proof.
  induction n; intros f; simpl; [unfold full; simpl; ring|].
  rewrite (paired_zero n (fun l => full (false :: l))), Cplus_0_r by easy. apply IHn.
Qed.

Inductive tree := Bare | Leaf (x : fraction) | Fork (with_it without : tree).
Definition fork a b := match a, b with Bare, Bare => Bare | _, _ => Fork a b end.
Fixpoint tree_map f t :=
  match t with Bare => Bare | Leaf x => Leaf (f x) | Fork a b => Fork (tree_map f a) (tree_map f b) end.
Fixpoint tree_add t u :=
  match t, u with
  | Bare, _ => u | Leaf x, Leaf y => Leaf (fadd x y) | Fork a b, Fork c d => Fork (tree_add a c) (tree_add b d) | _,
    _ => t
  end.
Definition tree_times x t :=
  if (peq (top x) (Pc 0%bigZ) && negb (BigZ.eqb (scale x) 0))%bool then Bare else tree_map (fmul x) t.
Fixpoint tree_pass (row : list fraction) t :=
  match row, t with
  | x :: row, Fork a b => fork (tree_map fopp (tree_pass row a)) (tree_add (tree_times x a) (tree_pass row b))
  | _, _ => Bare
  end.
Fixpoint tree_full n := match n with O => Leaf (whole (Pc 1%bigZ)) | S n => Fork (tree_full n) Bare end.
Fixpoint tree_sum t := match t with Bare => whole (Pc 0%bigZ) | Leaf x => x | Fork a b => fadd (tree_sum a) (tree_sum
  b) end.
Fixpoint listed {T} n (f : nat -> T) := match n with O => [] | S n => f O :: listed n (fun j => f (S j)) end.
Fixpoint tree_minor n k (M : nat -> nat -> fraction) t :=
  match k with O => tree_sum t | S k => tree_minor n k (fun i => M (S i)) (tree_pass (listed n (M O)) t) end.
Definition fdet f n (M : nat -> nat -> formula) := tree_minor n n (fun i j => fraction_of f (M i j)) (tree_full n).

Section Trees.
Variable env : list C.
Fixpoint holds t n (w : weights) : Prop :=
  match t, n with
  | Bare, _ => forall l, length l = n -> w l = 0
  | Leaf x, O => means env x (w [])
  | Fork a b, S n => holds a n (fun l => w (true :: l)) /\ holds b n (fun l => w (false :: l))
  | _, _ => False
  end.
Lemma holds_ext t : forall n v w, holds t n v -> (forall l, length l = n -> w l = v l) -> holds t n w.
Proof.
  induction t; intros n v w H E; simpl in *; [intros; rewrite E; auto| |]; destruct n; try easy; [now rewrite E|].
  destruct H. split; [eapply IHt1|eapply IHt2]; eauto; intros; apply E; simpl; auto.
Qed.
Lemma holds_map f (g : C -> C) t : g 0 = 0 -> (forall x v, means env x v -> means env (f x) (g v)) ->
  forall n w, holds t n w -> holds (tree_map f t) n (fun l => g (w l)).
Proof.
  intros Z G. induction t; intros n w H; simpl in *; [intros; now rewrite H| |]; destruct n; auto.
  split; [apply IHt1|apply IHt2]; apply H.
Qed.
Lemma holds_add t : forall u n v w, holds t n v -> holds u n w -> holds (tree_add t u) n (fun l => v l + w l).
Proof.
  induction t; intros u n v w T U; [apply (holds_ext _ _ _ _ U); intros; rewrite T by easy; ring| |];
    (destruct u; [apply (holds_ext _ _ _ _ T); intros; rewrite U by easy; ring| |]); destruct n; try easy.
  - now apply means_add.
  - destruct T, U. split; [now apply IHt1|now apply IHt2].
Qed.
Lemma holds_times x v t n w : means env x v -> holds t n w -> holds (tree_times x t) n (fun l => v * w l).
Proof.
  intros X T. unfold tree_times. destruct andb eqn:E.
  - apply andb_prop in E as [E N]. apply Bool.negb_true_iff in N. intros l _.
    rewrite (means_zero _ _ _ X N (at_eq _ _ _ E)). ring.
  - apply (holds_map _ (Cmult v)); auto using means_mul, Cmult_0_r.
Qed.
Lemma passed_zero l : forall row (w : weights), (forall m, length m = length l -> w m = 0) -> passed row w l = 0.
Proof.
  induction l as [|[|] l IH]; intros row w H; simpl in *; rewrite ?IH, ?H; try ring; simpl; auto; intros; apply H;
    simpl; auto.
Qed.
Lemma holds_pass n : forall t r row w, (forall j, means env (r j) (row j)) -> holds t n w ->
  holds (tree_pass (listed n r) t) n (passed row w).
Proof.
  induction n; intros t r row w R T; [now intros [|]|]. destruct t as [| |a b]; [|easy|].
  - intros l L. apply passed_zero. rewrite L. exact T.
  - destruct T as [A B]. cbn [listed tree_pass].
    assert (F : forall a b w, holds (Fork a b) (S n) w -> holds (fork a b) (S n) w).
    { intros [| |] [| |] v H; try exact H. intros [|[|] l] L; [easy| |]; apply H; auto. }
    apply F. split; cbn [passed].
    + apply (holds_map _ Copp); auto using means_opp, Copp_0.
    + apply holds_add; [apply holds_times|apply IHn]; auto.
Qed.
Lemma holds_sum t : forall n w, holds t n w -> means env (tree_sum t) (paired n w (fun _ => 1)).
Proof.
  induction t; intros n w H; [rewrite paired_zero by exact H; now apply means_whole| |]; destruct n; try easy; simpl.
  - now rewrite Cmult_1_r.
  - destruct H. apply means_add; auto.
Qed.
Lemma holds_minor n k : forall X M t w, (forall i j, means env (X i j) (M i j)) -> holds t n w ->
  means env (tree_minor n k X t) (paired n w (minor k M)).
Proof.
  induction k; intros X M t w H T; simpl; [now apply holds_sum|]. rewrite paired_along.
  apply IHk; auto using holds_pass.
Qed.
Lemma fdet_ok f n X M : valid f env -> (forall i j, M i j = value env (X i j)) -> means env (fdet f n X) (det n M).
Proof.
  intros V H. unfold det. rewrite <- paired_full. apply holds_minor; [intros; rewrite H; now apply fraction_ok|].
  induction n; [now apply means_whole|now split].
Qed.
End Trees.

Lemma along_regular l : forall (row : C -> nat -> C) (f : C -> weights),
  (forall j, regular (fun s => row s j)) -> (forall m, regular (fun s => f s m)) ->
    regular (fun s => along (row s) (f s) l).
Proof.
  induction l as [|[|] l IH]; intros row f R F; simpl; [apply regular_const|apply regular_minus;
    [now apply regular_mult|]|];
    now apply (IH (fun s j => row s (S j)) (fun s m => f s (_ :: m))).
Qed.
Lemma minor_regular k :
  forall (M : C -> matrix) l, (forall i j, regular (fun s => M s i j)) -> regular (fun s => minor k (M s) l).
Proof.
  induction k; intros M l H; simpl; [apply regular_const|]. apply (along_regular l (fun s => M s O)); [easy|].
  intros m. now apply (IHk (fun s i => M s (S i))).
Qed.

(* Conjugation *)
Lemma conj_twice x : Cconj (Cconj x) = x. Proof. parts; ring. Qed.
Lemma conj_plus x y : Cconj (x + y) = Cconj x + Cconj y. Proof. parts; ring. Qed.
Lemma conj_opp x : Cconj (- x) = - Cconj x. Proof. parts; ring. Qed.
Lemma conj_minus x y : Cconj (x - y) = Cconj x - Cconj y. Proof. parts; ring. Qed.
Lemma conj_mult x y : Cconj (x * y) = Cconj x * Cconj y. Proof. parts; ring. Qed.
Lemma conj_real (x : R) : Cconj x = x. Proof. parts; ring. Qed.
Lemma conj_inv x : Cconj (/ x) = / Cconj x.
Proof.
  unfold Cinv, Cconj. cbn [fst snd]. replace ((- snd x) ^ 2)%R with (snd x ^ 2)%R by ring. f_equal. unfold Rdiv. ring.
Qed.
Lemma conj_Cmod x : Cmod (Cconj x) = Cmod x.
Proof. unfold Cmod. f_equal. simpl. ring. Qed.
Lemma conj_value env e : Cconj (value env e) = value (map Cconj env) e.
Proof.
  induction e; cbn [value]; unfold Cdiv; rewrite ?conj_real, ?conj_opp, ?conj_minus, ?conj_plus, ?conj_mult, ?conj_inv;
    try congruence.
  - rewrite <- (conj_real 0) at 2. now rewrite map_nth.
  - induction k; simpl; rewrite ?conj_real, ?conj_mult; congruence.
Qed.
Lemma conj_regular f : regular f -> regular (fun s => Cconj (f (Cconj s))).
Proof.
  intros F a. destruct (F (Cconj a)) as (g & [M G] & E). exists (fun s => Cconj (g (Cconj s))). split.
  - exists M. intros s H. rewrite conj_Cmod. apply G. now rewrite <- conj_minus, conj_Cmod.
  - intros s. now rewrite (E (Cconj s)), conj_plus, conj_mult, conj_minus, !conj_twice.
Qed.

(* Var 0 is s, Var 1 is a function z of s, and the other variables are the constants K. *)
Definition sample (z : C -> C) K e s := value (s :: z s :: K) e.
Definition mirrored (z : C -> C) K := (forall s, z (Cconj s) = Cconj (z s)) /\ List.Forall (fun c => Cconj c = c) K.
Lemma mirrored_reals z (l : list R) : (forall s, z (Cconj s) = Cconj (z s)) -> mirrored z (map RtoC l).
Proof. split; [easy|]. induction l; constructor; auto using conj_real. Qed.
Lemma conj_sample z K e s : mirrored z K -> sample z K e (Cconj s) = Cconj (sample z K e s).
Proof.
  intros [Z H]. unfold sample. rewrite conj_value, Z. simpl. do 3 f_equal. induction H; simpl; congruence.
Qed.
Lemma sample_constant z K e s : free_of 2 e = true -> sample z K e s = sample z K e 0.
Proof. now apply (free_of_ok [s; z s] [RtoC 0; z 0]). Qed.
Lemma sample_regular z K e : regular z -> undivided 2 e = true -> regular (sample z K e).
Proof.
  intros Z. induction e; cbn [undivided]; intros H; both; try specialize (IHe H); try specialize (IHe1 H);
    try specialize (IHe2 H0); unfold sample in *; cbn [value]; try solve [regularity].
  - destruct i as [|[|i]]; simpl; regularity.
  - apply (likewise _ _ _ (regular_mult _ _ IHe1 (regular_const (/ sample z K e2 0)))).
    intros s. now rewrite <- (sample_constant z K e2 s).
Qed.
Definition usable z K f := regular z /\ almost (fun s => valid f (s :: z s :: K)).
Lemma always_usable z K f : regular z -> (forall s, valid f (s :: z s :: K)) -> usable z K f.
Proof. split; auto using almost_all. Qed.
Lemma identity_holds {z K f} (U : usable z K f) a b : (undivided 2 a && undivided 2 b && same f a b)%bool = true ->
  forall s, sample z K a s = sample z K b s.
Proof.
  intros H. both. destruct U as [Z V]. apply everywhere; auto using sample_regular.
  apply (almost_so _ _ V). intros s W. now apply (same_ok f).
Qed.

Section Following.
Context {z : C -> C} {K : list C} {f : facts} (U : usable z K f).
(* A matrix of regular functions, and formulas that give it at all but finitely many points *)
Definition follows (M : C -> matrix) (X : nat -> nat -> formula) :=
  (forall i j, regular (fun s => M s i j)) /\ almost (fun s => forall i j, M s i j = sample z K (X i j) s).
Lemma rows_table l s i j : rows (map (map (fun e => sample z K e s)) l) i j = sample z K (table l i j) s.
Proof.
  unfold rows, table. change (@nil C) with (map (fun e => sample z K e s) []) at 1.
  rewrite (map_nth (map (fun e => sample z K e s))). apply (map_nth (fun e => sample z K e s) _ 0%F).
Qed.
Lemma nth_test {T} (test : T -> bool) l d i : forallb test l = true -> test d = true -> test (nth i l d) = true.
Proof. rewrite forallb_forall. intros H D. destruct (nth_in_or_default i l d) as [| ->]; auto. Qed.
Lemma follows_formulas M X :
  (forall i j, undivided 2 (X i j) = true) -> (forall s i j, M s i j = sample z K (X i j) s) -> follows M X.
Proof.
  intros P E. split; [|now apply almost_all]. intros i j.
  eapply likewise; [apply (sample_regular z K _ (proj1 U) (P i j))|auto].
Qed.
Lemma follows_rows l : forallb (forallb (undivided 2)) l = true ->
  follows (fun s => rows (map (map (fun e => sample z K e s)) l)) (table l).
Proof.
  intros H. apply follows_formulas; [|apply rows_table]. intros. unfold table. now apply nth_test; [apply nth_test|].
Qed.
Lemma follows_scalar e :
  undivided 2 e = true -> follows (fun s => scalar (sample z K e s)) (fun i j => if Nat.eqb i j then e else 0%F).
Proof. intros H. apply follows_formulas; intros; unfold scalar; now destruct Nat.eqb. Qed.
Lemma follows_diagonal l : forallb (undivided 2) l = true ->
  follows (fun s => diagonal (map (fun e => sample z K e s) l)) (fun i j => if Nat.eqb i j then nth i l 0%F else 0%F).
Proof.
  intros H. apply follows_formulas; intros; unfold diagonal; destruct Nat.eqb; auto using nth_test.
  apply (map_nth (fun e => sample z K e s) _ 0%F).
Qed.
Lemma follows_negative {M X} : follows M X -> follows (fun s => negative (M s)) (fun i j => - X i j)%F.
Proof.
  intros [R A]. split; [intros; now apply regular_opp|]. apply (almost_so _ _ A). intros s H i j. unfold negative.
  now rewrite H.
Qed.
Lemma follows_less {M N X Y} :
  follows M X -> follows N Y -> follows (fun s => less (M s) (N s)) (fun i j => X i j - Y i j)%F.
Proof.
  intros [R A] [Q B]. split; [intros; now apply regular_minus|]. apply (almost_so _ _ (almost_and _ _ A B)).
  intros s [G H] i j. unfold less. now rewrite G, H.
Qed.
Lemma follows_product k {M N X Y} : follows M X -> follows N Y ->
  follows (fun s => product k (M s) (N s)) (fun i j => summed k (fun t => X i t * Y t j)%F).
Proof.
  intros [R A] [Q B]. split; [intros; apply (total_regular k (fun s t => M s i t * N s t j)); intros;
    now apply regular_mult|].
  apply (almost_so _ _ (almost_and _ _ A B)). intros s [G H] i j. unfold sample. rewrite value_summed.
  apply total_ext. intros. now rewrite G, H.
Qed.
Lemma follows_blocks n {M1 M2 M3 M4 X1 X2 X3 X4} : follows M1 X1 -> follows M2 X2 -> follows M3 X3 -> follows M4 X4 ->
  follows (fun s => blocks n (M1 s) (M2 s) (M3 s) (M4 s)) (fun i j =>
    if Nat.ltb i n then if Nat.ltb j n then X1 i j else X2 i (j - n)%nat
    else if Nat.ltb j n then X3 (i - n)%nat j else X4 (i - n)%nat (j - n)%nat).
Proof.
  intros [? A] [? B] [? D] [? E]. unfold blocks. split; [intros; now destruct (Nat.ltb i n), (Nat.ltb j n)|].
  apply (almost_so _ _ (almost_and _ _ (almost_and _ _ A B) (almost_and _ _ D E))). intros s [[] []] i j.
  now destruct (Nat.ltb i n), (Nat.ltb j n).
Qed.

Lemma det_holds n e {M X} :
  follows M X -> (undivided 2 e && vanishes f (fadd (fdet f n X) (fopp (fraction_of f e))))%bool = true ->
  forall s, det n (M s) = sample z K e s.
Proof.
  intros [R A] H. both. destruct U as [Z V]. apply everywhere; [now apply minor_regular|now apply sample_regular|].
  apply (almost_so _ _ (almost_and _ _ A V)). intros s [E W]. apply difference.
  eapply vanishes_ok; [exact W| |exact H0].
  apply means_add; [now apply fdet_ok|now apply means_opp, fraction_ok].
Qed.
Lemma dets_hold n {M N X Y} : follows M X -> follows N Y ->
  vanishes f (fadd (fmul (fdet f n X) (fdet f n Y)) (fopp (fraction_of f 1%F))) = true ->
    forall s, det n (M s) * det n (N s) = 1.
Proof.
  intros [R A] [Q B] H. destruct U as [Z V].
  apply everywhere; [apply regular_mult; now apply minor_regular|apply regular_const|].
  apply (almost_so _ _ (almost_and _ _ (almost_and _ _ A B) V)). intros s [[E G] W]. apply difference.
  eapply vanishes_ok; [exact W| |exact H].
  apply means_add; [apply means_mul; now apply fdet_ok|now apply means_opp, (fraction_ok f _ 1%F)].
Qed.
Lemma equal_holds n {M N X Y} : follows M X -> follows N Y ->
  for_each n (fun i => for_each n (fun j => same f (X i j) (Y i j))) = true -> forall s, equal n (M s) (N s).
Proof.
  intros [R A] [Q B] H s i j Li Lj. revert s. apply everywhere; auto.
  apply (almost_so _ _ (almost_and _ _ (almost_and _ _ A B) (proj2 U))). intros s [[-> ->] W].
  apply (same_ok f _ _ _ W), (for_each_ok _ _ _ (for_each_ok _ _ _ H Li) Lj).
Qed.
Lemma real_holds {M X} : follows M X -> mirrored z K -> is_real M.
Proof.
  intros [R [l A]] H s i j. rewrite <- (conj_twice (M (Cconj s) i j)). f_equal. revert s.
  apply everywhere; [now apply (conj_regular (fun s => M s i j))|easy|]. exists (l ++ map Cconj l). intros s N.
  rewrite in_app_iff in N. rewrite !A, conj_sample, conj_twice; auto.
  intros L. apply (in_map Cconj) in L. rewrite conj_twice in L. auto.
Qed.
End Following.
Definition no_delay (s : C) : C := 0.
Notation computed := ltac:(compute_it) (only parsing).
(* The kernel compares the two types when it checks the finished proof. *)
Notation converted H := ltac:(exact_no_check H) (only parsing).
Ltac items := repeat first [apply List.Forall_nil | apply List.Forall_cons].
