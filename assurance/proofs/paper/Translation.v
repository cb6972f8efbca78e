(** Values as cells, and expressions as code for the Bit Machine. *)

From Coq Require Import List Lia.
From Simval Require Import Types Term Machine.
Import ListNotations.

(** The paper's padl, or its padr if [tag] is true. *)
Definition padding (A B : Ty) (tag : bool) : nat := max (size A) (size B) - size (if tag then B else A).

Definition tag_cells (A B : Ty) (tag : bool) : list Cell := Some tag :: blank (padding A B tag).

Fixpoint encode (A : Ty) : value A -> list Cell :=
  match A with
  | One => fun _ => []
  | Sum A B => fun v =>
      match v with
      | inl a => tag_cells A B false ++ encode A a
      | inr b => tag_cells A B true ++ encode B b
      end
  | Prod A B => fun v => encode A (fst v) ++ encode B (snd v)
  end.

Lemma blank_length n : length (blank n) = n.
Proof. apply repeat_length. Qed.

Lemma tag_cells_length A B tag : length (tag_cells A B tag) = 1 + padding A B tag.
Proof. cbn. now rewrite blank_length. Qed.

Lemma size_sum A B tag : size (Sum A B) = 1 + padding A B tag + size (if tag then B else A).
Proof. unfold padding. destruct tag; cbn [size]; lia. Qed.

Lemma encode_length A a : length (encode A a) = size A.
Proof.
  induction A; destruct a; cbn [encode]; rewrite ?app_length, ?tag_cells_length, ?IHA1, ?IHA2; try reflexivity.
  - now rewrite (size_sum _ _ false).
  - now rewrite (size_sum _ _ true).
Qed.

(** The state in which a run starts. *)
Definition start (A B : Ty) (a : value A) : State := state [frame [] (encode A a)] [frame [] (blank (size B))].

(** The paper's three translations differ only in who drops a frame, so one function with a mode defines them.
    In [TcoOn] the expression is the last reader of the active read frame, and drops it. *)
Inductive Mode : Set := Plain | TcoOff | TcoOn.

Definition off (m : Mode) : Mode := match m with Plain => Plain | _ => TcoOff end.
Definition on (m : Mode) : Mode := match m with Plain => Plain | _ => TcoOn end.

Definition drop_input (m : Mode) : Code := match m with TcoOn => Do DropFrame | _ => Done end.
Definition drop_own_frame (m : Mode) : Code := match m with Plain => Do DropFrame | _ => Done end.

(** Runs [p] on what lies [n] cells further on. *)
Definition shifted (m : Mode) (n : nat) (p : Code) : Code :=
  Do (Fwd n) ;; p ;; match m with TcoOn => Done | _ => Do (Bwd n) end.

Definition write_tag (A B : Ty) (tag : bool) : Code := Do (Write tag) ;; Do (Skip (padding A B tag)).

(** The paper has no code for witnesses, words, jets and disconnect. Here they use only its instructions. *)
Fixpoint write_value (A : Ty) : value A -> Code :=
  match A with
  | One => fun _ => Done
  | Sum A B => fun v =>
      match v with
      | inl a => write_tag A B false ;; write_value A a
      | inr b => write_tag A B true ;; write_value B b
      end
  | Prod A B => fun v => write_value A (fst v) ;; write_value B (snd v)
  end.

(** Leaves the read cursor after the value. *)
Fixpoint read_value (A : Ty) : (value A -> Code) -> Code :=
  match A with
  | One => fun next => next tt
  | Sum A B => fun next => Branch (fun tag =>
      Do (Fwd (1 + padding A B tag)) ;;
      if tag then read_value B (fun b => next (inr b)) else read_value A (fun a => next (inl a)))
  | Prod A B => fun next => read_value A (fun a => read_value B (fun b => next (a, b)))
  end.

Definition answer (m : Mode) (B : Ty) (b : value B) : Code := write_value B b ;; drop_input m.

Section Translation.
  Context {hashing : Hashing}.

  Fixpoint translate (m : Mode) {A B} (t : Term A B) : Code :=
    match t with
    | @Iden A => Do (Copy (size A)) ;; drop_input m
    | @Comp _ B _ s t =>
        Do (NewFrame (size B)) ;; translate m s ;; Do MoveFrame ;; translate (on m) t ;; drop_own_frame m
    | Unit => match m with TcoOn => Do DropFrame | _ => Do Nop end
    | @InjL _ B C t => write_tag B C false ;; translate m t
    | @InjR _ B C t => write_tag B C true ;; translate m t
    | @Case A B _ _ s t =>
        Branch (fun tag => shifted m (1 + padding A B tag) (if tag then translate m t else translate m s))
    | Pair s t => translate (off m) s ;; translate m t
    | Take t => translate m t
    | @Drop A _ _ t => shifted m (size A) (translate m t)
    | @AssertL A B _ _ s _ =>
        Branch (fun tag => if tag then Do Crash else shifted m (1 + padding A B tag) (translate m s))
    | @AssertR A B _ _ _ t =>
        Branch (fun tag => if tag then shifted m (1 + padding A B tag) (translate m t) else Do Crash)
    | Fail _ _ => Do Crash
    | @Witness _ B b => answer m B b
    | @Disconnect A B C _ s t =>
        Do (NewFrame (size (Prod Hash A))) ;; write_value Hash (cmr t) ;; Do (Copy (size A)) ;; drop_input m ;;
        Do MoveFrame ;; Do (NewFrame (size (Prod B C))) ;; translate (on m) s ;;
        Do MoveFrame ;; Do (Copy (size B)) ;; Do (Fwd (size B)) ;; translate (on m) t ;;
        drop_own_frame m ;; drop_own_frame m
    | Word n w => answer m (word n) w
    | @Jet A B jet => read_value A (fun a =>
        Do (Bwd (size A)) ;; match jet_function jet a with Some b => answer m B b | None => Do Crash end)
    end.
End Translation.
