(* Lemmas *)
Lemma apart_by_boxes bits rounds (closeness : positive) (centres : list (formula * formula)) t q {theta ds K rest p l} :
  described ds K -> (forall s, RtoC theta = sample (delay theta) (K ++ rest) t s) ->
    @proportional theta (K ++ rest) p l ->
  (let known := box_constants bits rounds ds in let at_once := box_value bits (plane :: plane :: known) in
   let test b := avoids_zero (box_value bits (b :: box_exp bits (box_mul bits (box_opp (at_once t)) b) :: known) q) in
   located bits test (Iv.fromZ (Floats.PtoP bits) (Zpos closeness))
     (map (fun x => (fst (at_once (fst x)), fst (at_once (snd x)))) centres) (map at_once l) (Iv.fromZ (Floats.PtoP
       bits) 0)) = true ->
  @apart theta (K ++ rest) p q.
Proof.
  intros D T (c & N & E) H s Z. cbv zeta in H. apply (inside_constants bits _ _ rounds) in D.
  set (val e := sample (delay theta) (K ++ rest) e s).
  assert (V : forall e, inside (box_value bits (plane :: plane :: box_constants bits rounds ds) e) (val e)).
  { intros e. apply (inside_value _ _ (s :: delay theta s :: K)). auto using inside_plane. }
  apply (located_ok _ _ _ (IZR (Zpos closeness)) s _ (map (fun x => (fst (val (fst x)), fst (val (snd x)))) centres))
    with (l := map val l) (e := 0) in H; try apply Iv.fromZ_correct.
  - destruct H as (b & B & H). eapply avoids_zero_ok, H. apply (inside_value _ _ (s :: delay theta s :: K)).
    constructor; [easy|]. constructor; [|easy]. apply inside_exp, inside_mul; [|easy]. rewrite (T s).
    apply inside_opp, V.
  - now apply IZR_lt.
  - clear H. induction centres; constructor; [split; apply V|easy].
  - clear - V. induction l; constructor; auto.
  - replace (monic_at (map val l) s) with (val (monic_with l)) by (clear; induction l; simpl; now rewrite <- ?IHl).
    replace (val (monic_with l)) with (RtoC 0); [rewrite Cmod_0; lra|]. apply (cancel c _ _ N). unfold val.
    rewrite <- E, Z. ring.
Qed.
