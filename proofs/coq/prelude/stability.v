(* Lemmas *)
Section Stability.
Context {theta : R} {K : list C}.
Notation val := (sample (delay theta) K).
(* Right of the line, p has each zero of G, to at least the same order. *)
Definition outweighs (line : R) p G := forall s, line <= fst s ->
  exists u v, regular u /\ regular v /\ u s <> 0 /\ forall x, val G x * v x = val p x * u x.
Lemma outweighs_itself line p : outweighs line p p.
Proof. intros s _. exists (fun _ => RtoC 1), (fun _ => RtoC 1). auto using regular_const, one_nonzero. Qed.
Lemma outweighs_times {line p G q H} : outweighs line p G -> outweighs line q H -> outweighs line (p * q) (G * H).
Proof.
  intros A B s L. destruct (A s L) as (u & v & ? & ? & ? & E), (B s L) as (u' & v' & ? & ? & ? & E').
  exists (fun x => u x * u' x), (fun x => v x * v' x). repeat split; auto using regular_mult, Cmult_neq_0. intros x.
  transitivity (val G x * v x * (val H x * v' x)); [|rewrite E, E']; unfold sample; simpl; ring.
Qed.
Lemma outweighs_power k {line p G} : outweighs line p G -> outweighs line (p ^ k) (G ^ k).
Proof. intros H. induction k; [apply (outweighs_itself line 1)|apply (outweighs_times H IHk)]. Qed.

(* The polynomial whose zeros are the constants at these places *)
Fixpoint with_zeros l : formula := match l with [] => 1 | i :: l => (Var 0 - Var (S (S i))) * with_zeros l end.
Lemma with_zeros_regular l : regular (val (with_zeros l)).
Proof. apply sample_regular; [apply delay_regular|now induction l]. Qed.
Lemma with_zeros_ok i l :
  In i l -> exists v, regular v /\ forall s, val (with_zeros l) s = (s - nth i K (RtoC 0)) * v s.
Proof.
  induction l as [|j l IH]; [easy|]. intros [->|H]; [exists (val (with_zeros l)); auto using with_zeros_regular|].
  destruct (IH H) as (v & V & E). exists (fun s => (s - nth j K (RtoC 0)) * v s). split; [regularity|]. intros s.
  unfold sample in *. simpl. rewrite E. ring.
Qed.

(* A square is cut in four until, on each piece, e has no zero or its slope from a listed zero has none. *)
Section Cells.
Variables (bits : positive) (t : Iv.type) (known : list box) (e : formula) (anchors : list (list box)).
Notation p := (Floats.PtoP bits).
Definition settled c r :=
  let b := box_around bits c r in let X := box_sample bits t known b in
  if avoids_zero (box_value bits X e) then true else let M := box_sample bits t known c in
  if avoids_zero (box_add bits (box_value bits M e)
    (box_mul bits (box_add bits b (box_opp c)) (box_slope bits t X M e)))
  then true else existsb (fun A => avoids_zero (box_slope bits t X A e)) anchors.
Fixpoint covered depth c r :=
  if settled c r then true else
  match depth with
  | O => false
  | S k => let h := Iv.div p r (Iv.fromZ p 2) in
      forallb (fun x => forallb (fun y => covered k (box_add bits c (x, y)) h) [h; Iv.neg h]) [h; Iv.neg h]
  end.
Fixpoint least (r : Iv.type) (l : list box) :=
  match l with [] => Iv.fromZ p 1 | c :: l => Iv.sub p (Iv.mul p r (least r l)) (box_abs bits c) end.

Lemma least_ok i (r : R) s bl l : encloses i r -> 0 <= r <= Cmod s -> Forall2 inside bl l ->
  exists x, encloses (least i bl) x /\ x <= Cmod (monic_at l s).
Proof.
  intros Hr L. induction 1 as [|b c bl l B _ (x & X & H)]; cbn [least monic_at].
  - exists 1. split; [enclose|rewrite Cmod_1; lra].
  - exists (r * x - Cmod c)%R. split; [boxed|]. generalize (Cmod_minus (s * monic_at l s) c).
    rewrite Cmod_mult, Cplus_comm. modulus (monic_at l s). nra.
Qed.
Lemma covered_ok s (P : Prop) depth : encloses t theta -> Forall2 inside known K -> undivided 2 e = true ->
  (val e s <> 0 -> P) ->
  (forall X A, @sampled theta K X s -> In A anchors -> avoids_zero (box_slope bits t X A e) = true -> P) ->
  forall b i c (r : R), inside b c -> encloses i r -> - r <= fst (s - c) <= r /\ - r <= snd (s - c) <= r ->
  covered depth b i = true -> P.
Proof.
  intros T D U Plain Anchored. assert (One : forall b i c (r : R), inside b c -> encloses i r ->
    - r <= fst (s - c) <= r /\ - r <= snd (s - c) <= r -> settled b i = true -> P).
  { intros b i c r B Hr L. pose proof (inside_around bits _ _ _ _ _ B Hr L) as W.
    pose proof (sampled_box bits t T D W) as X. pose proof (sampled_box bits t T D B) as M. unfold settled.
    destruct avoids_zero eqn:E; [intros _; apply Plain, (avoids_zero_ok _ _ (sampled_value bits e X) E)|]. clear E.
    destruct avoids_zero eqn:E; intros H; [|apply existsb_exists in H as (A & ? & ?); eauto].
    destruct (slope_ok bits t T e X M U) as (g & _ & G & Eq). apply Plain. rewrite Eq. eapply avoids_zero_ok, E.
    apply (sampled_value bits e) in M. boxed. }
  induction depth; intros b i c r B Hr L; cbn [covered]; destruct settled eqn:E; eauto; try easy.
  set (h := Iv.div p i _). assert (Hh : encloses h (r / 2)) by (unfold h; enclose).
  assert (Side :
    forall w, - r <= w <= r -> exists j x, In j [h; Iv.neg h] /\ encloses j x /\ - (r / 2) <= w - x <= r / 2).
  { intros w W. destruct (Rle_or_lt 0 w); [exists h, (r / 2)%R|exists (Iv.neg h), (- (r / 2))%R];
      (split; [simpl; auto|split; [enclose|lra]]). }
  destruct (Side _ (proj1 L)) as (j & x & J & X & Lx), (Side _ (proj2 L)) as (k & y & Hk & Y & Ly).
  rewrite forallb_forall. intros H. specialize (H j J). rewrite forallb_forall in H.
  refine (IHdepth _ _ (c + (x, y)) _ _ Hh _ (H k Hk)); [now apply inside_add|simpl in Lx, Ly |- *; lra].
Qed.
End Cells.

(* A monic quasi-polynomial has no zero in the half plane beyond the radius, and within it only those listed. *)
Lemma outweighs_by_boxes bits rounds depth (radius : Q) t a l e places {line : R} {ds f} :
  described ds K -> (forall s, valid f (s :: delay theta s :: K)) ->
  RtoC theta = value (RtoC 0 :: RtoC 0 :: K) t -> RtoC line = value (RtoC 0 :: RtoC 0 :: K) a ->
  List.Forall (fun i => val e (nth i K (RtoC 0)) = 0) places ->
  (let known := box_constants bits rounds ds in let at_once := box_value bits (plane :: plane :: known) in
   let t := fst (at_once t) in let a := fst (at_once a) in let r := fraction_box bits radius in
   let p := Floats.PtoP bits in let half := box_sample bits t known (Iv.upper_extent a, Iv.whole) in
   let anchors := map (fun i => box_sample bits t known (at_once (Var (S (S i))))) places in
   same f e (monic_with l) && undivided 2 (monic_with l) && positive_interval r && smaller bits (Iv.neg a) r &&
   positive_interval (least bits r (map (box_value bits half) l)) &&
   covered bits t known (monic_with l) anchors depth (box_real bits (Iv.add p a r)) r)%bool = true ->
  outweighs line (with_zeros places) e.
Proof.
  intros D V T A Zeros H s L. cbv beta zeta in H. apply (inside_constants bits _ _ rounds) in D.
  apply (real_boxed bits _ D) in T, A. apply andb_prop in H as [H Cover]. apply andb_prop in H as [H Far].
  apply andb_prop in H as [H Wide]. apply andb_prop in H as [H Positive]. apply andb_prop in H as [H U].
  assert (E : forall x, val e x = val (monic_with l) x) by (intros; now apply (same_ok f)).
  pose proof (inside_fraction bits radius) as Hr. apply (positive_ok _ _ Hr) in Positive.
  apply (smaller_ok _ (- line) (Q2R radius)) in Wide; [|enclose..].
  match goal with |- ?G => assert (Plain : val (monic_with l) s <> 0 -> G) end.
  { exists (val (monic_with l)), (val (with_zeros places)). repeat split; auto using with_zeros_regular, sample_regular,
      delay_regular. intros x. rewrite E. ring. }
  destruct (Rle_or_lt (Cmod s) (Q2R radius)) as [Small|Large].
  - refine (covered_ok _ _ _ _ _ s _ _ T D U Plain _ _ _ (RtoC (line + Q2R radius)) _ _ Hr _ Cover);
      [|boxed|apply parts_Cmod in Small; simpl; lra].
    intros X B HX HB N. apply in_map_iff in HB as (i & <- & Hi). rewrite Forall_forall in Zeros.
    assert (B :
      inside (box_value bits (plane :: plane :: box_constants bits rounds ds) (Var (S (S i)))) (nth i K (RtoC 0))).
    { apply (sampled_value bits (theta := theta) (K := K) (s := s) (Var (S (S i)))). red. auto using inside_plane. }
    destruct (slope_ok bits _ T _ HX (sampled_box bits _ T D B) U) as (g & G & In & Eq).
    destruct (with_zeros_ok _ _ Hi) as (v & ? & P). exists g, v.
    repeat split; try easy; [now apply (avoids_zero_ok _ _ In)|].
    intros x. rewrite E, Eq, <- E, (Zeros i Hi), P. ring.
  - apply Plain. replace (val (monic_with l) s) with (monic_at (map (fun c => val c s) l) s)
      by (clear; induction l; simpl; now rewrite ?IHl).
    match type of Far with context [map (box_value bits ?X) l] => assert (Half : @sampled theta K X s) end.
    { apply (sampled_box bits _ T D). split; [now apply (Iv.upper_extent_correct _ _ line)|apply Iv.whole_correct]. }
    assert (Boxes :
      forall X, @sampled theta K X s -> Forall2 inside (map (box_value bits X) l) (map (fun c => val c s) l)).
    { clear. intros X H. induction l; constructor; [now apply sampled_value|exact IHl]. }
    destruct (least_ok bits _ _ s _ _ Hr ltac:(lra) (Boxes _ Half)) as (x & X & Low).
    apply Cmod_gt_0. eapply Rlt_le_trans, Low. exact (positive_ok _ _ X Far).
Qed.

Context {f : facts} (U : usable (delay theta) K f).
Lemma det_times n p e {M X} : @follows (delay theta) K M X ->
  (undivided 2 p && undivided 2 e &&
   vanishes f (fadd (fmul (fraction_of f p) (fdet f n X)) (fopp (fraction_of f e))))%bool = true ->
  forall s, val p s * det n (M s) = val e s.
Proof.
  intros [R A] H. both. destruct U as [Z V].
  apply everywhere; [apply regular_mult; [now apply sample_regular|now apply minor_regular]|now apply sample_regular|].
  apply (almost_so _ _ (almost_and _ _ A V)). intros s [E W]. apply difference.
  eapply vanishes_ok; [exact W| |exact H0].
  apply means_add; [apply means_mul; [now apply fraction_ok|now apply fdet_ok]|now apply means_opp, fraction_ok].
Qed.
Lemma stable_holds n c p e {line k d q G M X} : @follows (delay theta) K M X -> @factored theta K k d ->
  (forall s, val p s * det n (M s) = val e s) -> outweighs line q G ->
  (same f (c * p) d && same f p q && same f e G)%bool = true -> forall s, line <= Re s -> det n (M s) <> 0.
Proof.
  intros [R _] P E O H s L Z. apply andb_prop in H as [H HG]. apply andb_prop in H as [Hd Hq].
  destruct (O s L) as (u & v & ? & ? & N & Eq). apply N.
  transitivity (det n (M s) * v s); [|rewrite Z; ring]. clear L Z N. revert s.
  apply everywhere; [easy|apply regular_mult; [now apply minor_regular|easy]|].
  apply (almost_so _ _ (almost_and _ _ (splits_almost _ _ P) (proj2 U))). intros s [N V].
  unfold sample in N. rewrite <- (same_ok f _ _ _ V Hd) in N.
  apply (cancel (val p s)); [apply (factors_nonzero _ _ N)|].
  rewrite Cmult_assoc, E. unfold sample in *. now rewrite (same_ok f _ _ _ V Hq), (same_ok f _ _ _ V HG).
Qed.
End Stability.
Lemma near_by_boxes bits rounds {ds K} (d : Q) (l : list (Q * formula)) : described ds K ->
  (let known := plane :: plane :: box_constants bits rounds ds in forallb (fun x => smaller bits
    (box_abs bits (box_add bits (box_value bits known (snd x)) (box_opp (box_point bits (fst x) 0))))
      (fraction_box bits d)) l)
    = true ->
  List.Forall (fun x => near (fst x) 0 d (snd x)) (map (fun x => (fst x, value (RtoC 0 :: RtoC 0 :: K) (snd x))) l).
Proof.
  intros D. apply (inside_constants bits _ _ rounds) in D. cbv zeta. induction l as [|x l IH]; [constructor|].
  cbn [forallb map]. intros H. both. constructor; [|auto]. cbn [fst snd]. apply Rlt_le, (smaller_ok _ _ _ H); boxed.
  rewrite <- (app_nil_r (_ :: _ :: K)). apply inside_value. auto using inside_plane.
Qed.
