(** Both translations compute the semantics, and never crash but by the instruction that stands for failure. *)

From Coq Require Import List PeanoNat Lia.
From Simval Require Import Types Term Machine Translation.
Import ListNotations.

(** * Single instructions *)

Lemma firstn_prefix (c rest : list Cell) : firstn (length c) (c ++ rest) = c.
Proof. induction c; cbn; congruence. Qed.

Lemma skipn_prefix n (c rest : list Cell) : length c = n -> skipn n (c ++ rest) = rest.
Proof. intros <-. now induction c. Qed.

Lemma blank_add n k rest : blank (n + k) ++ rest = blank n ++ blank k ++ rest.
Proof. unfold blank. now rewrite repeat_app, app_assoc. Qed.

Lemma peek_prefix n c before rest : length c = n -> peek n (frame before (c ++ rest)) = Some c.
Proof.
  intros <-. unfold peek. cbn [ahead]. rewrite firstn_prefix, app_length.
  now rewrite (proj2 (Nat.leb_le _ _)) by lia.
Qed.

Lemma advance_prefix n c before rest :
  length c = n -> advance n (frame before (c ++ rest)) = Some (frame (before ++ c) rest).
Proof. intro. unfold advance. cbn [ahead]. now rewrite peek_prefix, skipn_prefix. Qed.

Lemma step_fwd n c r1 r2 rs ws : length c = n ->
  step (Fwd n) (state (frame r1 (c ++ r2) :: rs) ws) = Finished (state (frame (r1 ++ c) r2 :: rs) ws).
Proof. intro. unfold step, on_read. cbn [reads]. now rewrite advance_prefix. Qed.

Lemma step_bwd n c r1 r2 rs ws : length c = n ->
  step (Bwd n) (state (frame (r1 ++ c) r2 :: rs) ws) = Finished (state (frame r1 (c ++ r2) :: rs) ws).
Proof.
  intros <-. unfold step, on_read, retreat. cbn [reads behind].
  rewrite app_length, Nat.add_sub, firstn_prefix, skipn_prefix by reflexivity.
  now rewrite (proj2 (Nat.leb_le _ _)) by lia.
Qed.

Lemma step_copy A a r1 r2 rs w1 w2 ws :
  step (Copy (size A)) (state (frame r1 (encode A a ++ r2) :: rs) (frame w1 (blank (size A) ++ w2) :: ws)) =
  Finished (state (frame r1 (encode A a ++ r2) :: rs) (frame (w1 ++ encode A a) w2 :: ws)).
Proof.
  assert (undefined : forall n, forallb is_undefined (blank n) = true) by now induction n.
  unfold step. cbn [reads]. rewrite peek_prefix by apply encode_length.
  unfold on_write, fill. cbn [writes ahead].
  now rewrite encode_length, peek_prefix, undefined, skipn_prefix by apply blank_length.
Qed.

Lemma step_new n rs ws : step (NewFrame n) (state rs ws) = Finished (state rs (frame [] (blank n ++ []) :: ws)).
Proof. now rewrite app_nil_r. Qed.

Lemma step_move c rs w ws :
  step MoveFrame (state rs (frame c [] :: w :: ws)) = Finished (state (frame [] (c ++ []) :: rs) (w :: ws)).
Proof. reflexivity. Qed.

(** * Values *)

Lemma exec_write_tag A B tag rs w1 w2 ws :
  exec (write_tag A B tag) (state rs (frame w1 (blank (size (Sum A B)) ++ w2) :: ws)) =
  Finished (state rs (frame (w1 ++ tag_cells A B tag) (blank (size (if tag then B else A)) ++ w2) :: ws)).
Proof.
  rewrite (size_sum _ _ tag), !blank_add. cbn -[advance]. unfold on_write. cbn [writes].
  now rewrite advance_prefix, <- app_assoc by apply blank_length.
Qed.

Local Opaque step write_tag tag_cells.

Lemma exec_write_value A : forall a rs w1 w2 ws,
  exec (write_value A a) (state rs (frame w1 (blank (size A) ++ w2) :: ws)) =
  Finished (state rs (frame (w1 ++ encode A a) w2 :: ws)).
Proof.
  induction A; intros a rs w1 w2 ws; destruct a; cbn [write_value encode exec fst snd].
  - now rewrite app_nil_r.
  - now rewrite exec_write_tag, IHA1, app_assoc.
  - now rewrite exec_write_tag, IHA2, app_assoc.
  - cbn [size]. now rewrite blank_add, IHA1, IHA2, app_assoc.
Qed.

Lemma exec_branch next A B tag r1 r2 rs ws :
  exec (Branch next) (state (frame r1 (tag_cells A B tag ++ r2) :: rs) ws) =
  exec (next tag) (state (frame r1 (tag_cells A B tag ++ r2) :: rs) ws).
Proof. reflexivity. Qed.

Lemma exec_read_value A : forall next a r1 r2 rs ws,
  exec (read_value A next) (state (frame r1 (encode A a ++ r2) :: rs) ws) =
  exec (next a) (state (frame (r1 ++ encode A a) r2 :: rs) ws).
Proof.
  induction A; intros next a r1 r2 rs ws; destruct a; cbn [read_value encode fst snd];
    rewrite ?app_nil_r, <- ?app_assoc, ?exec_branch; cbn [exec];
    rewrite ?step_fwd by apply tag_cells_length; now rewrite ?IHA1, ?IHA2, <- ?app_assoc.
Qed.

(** * Expressions *)

(** The read stack that an expression leaves. *)
Definition left_by (m : Mode) (active : Frame) (rest : list Frame) : list Frame :=
  match m with TcoOn => rest | _ => active :: rest end.

Definition may_drop (m : Mode) (rest : list Frame) : Prop := m = TcoOn -> rest <> [].

(** With [input] under the read cursor, [p] writes [result] or fails as it says, and touches nothing else. *)
Definition gives (m : Mode) (p : Code) (input : list Cell) (B : Ty) (result : option (value B)) : Prop :=
  forall r1 r2 rs w1 w2 ws, may_drop m rs ->
  exec p (state (frame r1 (input ++ r2) :: rs) (frame w1 (blank (size B) ++ w2) :: ws)) =
  match result with
  | Some b => Finished (state (left_by m (frame r1 (input ++ r2)) rs) (frame (w1 ++ encode B b) w2 :: ws))
  | None => Failed
  end.

Lemma exec_drop_input m f rs ws :
  may_drop m rs -> exec (drop_input m) (state (f :: rs) ws) = Finished (state (left_by m f rs) ws).
Proof. intro may. destruct m; try reflexivity. destruct rs; [now destruct may | reflexivity]. Qed.

Lemma may_drop_off m rs : may_drop (off m) rs.
Proof. now destruct m. Qed.

Lemma may_drop_left_by m m' f rs : may_drop m rs -> may_drop m' (left_by m f rs).
Proof. intros may _. destruct m; auto; discriminate. Qed.

Lemma gives_answer m input B b : gives m (answer m B b) input B (Some b).
Proof. intros r1 r2 rs w1 w2 ws may. cbn [answer exec]. now rewrite exec_write_value, exec_drop_input. Qed.

Lemma gives_shifted m n p passed input B result :
  length passed = n -> gives m p input B result -> gives m (shifted m n p) (passed ++ input) B result.
Proof.
  intros len inner r1 r2 rs w1 w2 ws may. cbn [shifted exec].
  rewrite <- app_assoc, step_fwd, inner by assumption.
  destruct result, m; cbn [exec left_by]; now rewrite ?step_bwd.
Qed.

Lemma gives_branch m next A B tag input D result :
  gives m (next tag) (tag_cells A B tag ++ input) D result ->
  gives m (Branch next) (tag_cells A B tag ++ input) D result.
Proof. intros inner r1 r2 rs w1 w2 ws may. now rewrite <- inner. Qed.

Section Correctness.
  Context {hashing : Hashing}.

  Let correct {A B} (t : Term A B) := forall m a, gives m (translate m t) (encode A a) B (eval t a).

  Lemma comp_correct A B C (s : Term A B) (t : Term B C) : correct s -> correct t -> correct (Comp s t).
  Proof.
    intros first second m a r1 r2 rs w1 w2 ws may. cbn [translate exec eval].
    rewrite step_new, first by assumption. destruct (eval s a) as [b|]; [cbn [bind app] | reflexivity].
    rewrite step_move, second by now apply may_drop_left_by.
    now destruct (eval t b), m.
  Qed.

  Lemma disconnect_correct A B C D (s : Term (Prod Hash A) (Prod B C)) (t : Term C D) :
    correct s -> correct t -> correct (Disconnect s t).
  Proof.
    intros first second m a r1 r2 rs w1 w2 ws may. cbn [translate exec eval].
    rewrite step_new. change (size (Prod Hash A)) with (size Hash + size A).
    rewrite blank_add, exec_write_value, step_copy, exec_drop_input, step_move, step_new by assumption.
    change (([] ++ encode Hash (cmr t)) ++ encode A a) with (encode (Prod Hash A) (cmr t, a)).
    rewrite first by now apply may_drop_left_by.
    destruct (eval s (cmr t, a)) as [[b c]|]; [cbn [bind app encode size fst snd] | reflexivity].
    rewrite step_move, blank_add, <- (app_assoc (encode B b)), step_copy, step_fwd by apply encode_length.
    rewrite second by (destruct m; try easy; intros _; now apply may).
    destruct (eval t c); [cbn [bind encode fst snd] | reflexivity].
    rewrite (app_assoc w1). now destruct m.
  Qed.

  Lemma translate_gives A B (t : Term A B) : correct t.
  Proof.
    induction t; auto using comp_correct, disconnect_correct; intros m a; cbn [translate eval];
      try apply gives_answer;
      (* Case and the assertions. *)
      try solve [destruct a as [[a|b] c]; cbn [encode fst snd]; rewrite <- app_assoc; apply gives_branch;
                 try easy; apply gives_shifted; try apply tag_cells_length;
                 first [apply (IHt m (_, c)) | apply (IHt1 m (_, c)) | apply (IHt2 m (_, c))]];
      (* Drop. *)
      try solve [apply gives_shifted; [apply encode_length | apply IHt]];
      intros r1 r2 rs w1 w2 ws may; cbn [exec].
    - (* Iden *) now rewrite step_copy, exec_drop_input.
    - (* Unit *) rewrite app_nil_r, <- exec_drop_input by assumption. now destruct m.
    - (* InjL *) rewrite exec_write_tag, IHt by assumption. destruct (eval t a); cbn; now rewrite ?app_assoc.
    - (* InjR *) rewrite exec_write_tag, IHt by assumption. destruct (eval t a); cbn; now rewrite ?app_assoc.
    - (* Pair *) cbn [size]. rewrite blank_add, IHt1 by apply may_drop_off.
      destruct (eval t1 a); [| reflexivity].
      replace (left_by (off m)) with (@cons Frame) by now destruct m.
      rewrite IHt2 by assumption. destruct (eval t2 a); cbn; now rewrite ?app_assoc.
    - (* Take *) cbn [encode]. now rewrite <- app_assoc, IHt.
    - (* Fail *) reflexivity.
    - (* Jet *) rewrite exec_read_value. cbn [exec]. rewrite step_bwd by apply encode_length.
      destruct (jet_function jet a); [now apply gives_answer | reflexivity].
  Qed.

  (** How the paper says that a run ends. It is never [Crashed]. *)
  Definition expected {A B} (t : Term A B) (a : value A) : Outcome :=
    match eval t a with
    | Some b => Finished (state [frame [] (encode A a)] [frame (encode B b) []])
    | None => Failed
    end.

  Lemma translate_correct m A B (t : Term A B) a :
    m <> TcoOn -> exec (translate m t) (start A B a) = expected t a.
  Proof.
    intro keeps. pose proof (translate_gives A B t m a [] [] [] [] [] []) as run.
    rewrite !app_nil_r in run. unfold start. rewrite run by easy. now destruct m.
  Qed.

  Theorem plain_correct A B (t : Term A B) a : exec (translate Plain t) (start A B a) = expected t a.
  Proof. now apply translate_correct. Qed.

  Theorem tco_correct A B (t : Term A B) a : exec (translate TcoOff t) (start A B a) = expected t a.
  Proof. now apply translate_correct. Qed.
End Correctness.
