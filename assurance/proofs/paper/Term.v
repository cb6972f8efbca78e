(** The whole language: its expressions, their commitment roots, and their semantics, in which they may fail. *)

From Coq Require Import BinNat.
From Simval Require Import Types Core.

Notation Root := (value Hash).

(** A jet is any function that may fail. The transaction is fixed during a run, so it is a part of that function,
    and what holds for all jets holds for all transactions. *)
Record Native (A B : Ty) : Set := {
  jet_function : value A -> option (value B);
  jet_cost : N;
  jet_root : Root
}.
Arguments jet_function {A B}.
Arguments jet_cost {A B}.
Arguments jet_root {A B}.

Inductive Term : Ty -> Ty -> Set :=
| Iden {A} : Term A A
| Comp {A B C} (s : Term A B) (t : Term B C) : Term A C
| Unit {A} : Term A One
| InjL {A B C} (t : Term A B) : Term A (Sum B C)
| InjR {A B C} (t : Term A C) : Term A (Sum B C)
| Case {A B C D} (s : Term (Prod A C) D) (t : Term (Prod B C) D) : Term (Prod (Sum A B) C) D
| Pair {A B C} (s : Term A B) (t : Term A C) : Term A (Prod B C)
| Take {A B C} (t : Term A C) : Term (Prod A B) C
| Drop {A B C} (t : Term B C) : Term (Prod A B) C
| AssertL {A B C D} (s : Term (Prod A C) D) (hidden : Root) : Term (Prod (Sum A B) C) D
| AssertR {A B C D} (hidden : Root) (t : Term (Prod B C) D) : Term (Prod (Sum A B) C) D
| Fail {A B} (x y : Root) : Term A B
| Witness {A B} (b : value B) : Term A B
| Disconnect {A B C D} (s : Term (Prod Hash A) (Prod B C)) (t : Term C D) : Term A (Prod B D)
| Word n (w : value (word n)) : Term One (word n)
| Jet {A B} (jet : Native A B) : Term A B.

Fixpoint embed {A B} (t : Core A B) : Term A B :=
  match t with
  | iden => Iden
  | comp s t => Comp (embed s) (embed t)
  | unit => Unit
  | injl t => InjL (embed t)
  | injr t => InjR (embed t)
  | case s t => Case (embed s) (embed t)
  | pair s t => Pair (embed s) (embed t)
  | take t => Take (embed t)
  | drop t => Drop (embed t)
  end.

Inductive Tag : Set :=
  TagIden | TagComp | TagUnit | TagInjL | TagInjR | TagCase | TagPair | TagTake | TagDrop
| TagFail | TagWitness | TagDisconnect.

(** Nothing is assumed of the hash. *)
Class Hashing : Set := {
  initial : Tag -> Root;
  compress : Root -> Root -> Root -> Root;
  zeros : Root;
  word_root : forall n, value (word n) -> Root
}.

Definition bind {X Y} (x : option X) (f : X -> option Y) : option Y :=
  match x with Some x => f x | None => None end.

Section Semantics.
  Context {hashing : Hashing}.

  (** The blocks are laid out as deployed, which differs from the paper for leaves and for nodes with one child. *)
  Fixpoint cmr {A B} (t : Term A B) : Root :=
    match t with
    | Iden => initial TagIden
    | Comp s t => compress (initial TagComp) (cmr s) (cmr t)
    | Unit => initial TagUnit
    | InjL t => compress (initial TagInjL) zeros (cmr t)
    | InjR t => compress (initial TagInjR) zeros (cmr t)
    | Case s t => compress (initial TagCase) (cmr s) (cmr t)
    | Pair s t => compress (initial TagPair) (cmr s) (cmr t)
    | Take t => compress (initial TagTake) zeros (cmr t)
    | Drop t => compress (initial TagDrop) zeros (cmr t)
    | AssertL s hidden => compress (initial TagCase) (cmr s) hidden
    | AssertR hidden t => compress (initial TagCase) hidden (cmr t)
    | Fail x y => compress (initial TagFail) x y
    | Witness _ => initial TagWitness
    | Disconnect s _ => compress (initial TagDisconnect) zeros (cmr s)
    | Word n w => word_root n w
    | Jet jet => jet_root jet
    end.

  (** [None] is the paper's failure. *)
  Fixpoint eval {A B} (t : Term A B) : value A -> option (value B) :=
    match t in Term A B return value A -> option (value B) with
    | Iden => fun a => Some a
    | Comp s t => fun a => bind (eval s a) (eval t)
    | Unit => fun _ => Some tt
    | InjL t => fun a => option_map inl (eval t a)
    | InjR t => fun a => option_map inr (eval t a)
    | Case s t => fun input =>
        match fst input with inl a => eval s (a, snd input) | inr b => eval t (b, snd input) end
    | Pair s t => fun a => bind (eval s a) (fun b => bind (eval t a) (fun c => Some (b, c)))
    | Take t => fun input => eval t (fst input)
    | Drop t => fun input => eval t (snd input)
    | AssertL s _ => fun input => match fst input with inl a => eval s (a, snd input) | inr _ => None end
    | AssertR _ t => fun input => match fst input with inl _ => None | inr b => eval t (b, snd input) end
    | Fail _ _ => fun _ => None
    | Witness b => fun _ => Some b
    | Disconnect s t => fun a =>
        bind (eval s (cmr t, a)) (fun both => bind (eval t (snd both)) (fun d => Some (fst both, d)))
    | Word _ w => fun _ => Some w
    | Jet jet => jet_function jet
    end.

  Theorem core_never_fails A B (t : Core A B) a : eval (embed t) a = Some (denote t a).
  Proof.
    induction t; cbn; rewrite ?IHt; try destruct (fst a); rewrite ?IHt1; cbn; now rewrite ?IHt2.
  Qed.

  Theorem entropy_keeps_result A B (t : Term A B) entropy a :
    eval (Comp (Pair (@InjL _ _ One Iden) Unit) (AssertL (Take t) entropy)) a = eval t a.
  Proof. reflexivity. Qed.
End Semantics.
