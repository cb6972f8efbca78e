(** The Bit Machine, which crashes at anything that resembles undefined behaviour, and its four measures. *)

From Coq Require Import Bool List PeanoNat BinNat.
Import ListNotations.

(** [None] is the undefined value. *)
Notation Cell := (option bool).

Definition blank (n : nat) : list Cell := repeat None n.

(** The cursor is at the first cell of [ahead], or past the end if there is none. *)
Record Frame : Set := frame { behind : list Cell; ahead : list Cell }.

(** The head of each stack is its active frame. *)
Record State : Set := state { reads : list Frame; writes : list Frame }.

Inductive Instruction : Set :=
  Nop | Write (bit : bool) | Copy (n : nat) | Skip (n : nat) | Fwd (n : nat) | Bwd (n : nat)
| NewFrame (n : nat) | MoveFrame | DropFrame | Read | Crash.

(** [Failed] comes from the instruction [Crash] alone, which stands for a failure of the expression. *)
Inductive Outcome : Set := Finished (s : State) | Failed | Crashed.

Definition peek (n : nat) (f : Frame) : option (list Cell) :=
  if n <=? length (ahead f) then Some (firstn n (ahead f)) else None.

Definition advance (n : nat) (f : Frame) : option Frame :=
  option_map (fun passed => frame (behind f ++ passed) (skipn n (ahead f))) (peek n f).

Definition retreat (n : nat) (f : Frame) : option Frame :=
  let cursor := length (behind f) - n in
  if n <=? length (behind f)
  then Some (frame (firstn cursor (behind f)) (skipn cursor (behind f) ++ ahead f))
  else None.

Definition is_undefined (cell : Cell) : bool := if cell then false else true.

Definition fill (cells : list Cell) (f : Frame) : option Frame :=
  match peek (length cells) f with
  | Some old =>
      if forallb is_undefined old then Some (frame (behind f ++ cells) (skipn (length cells) (ahead f))) else None
  | None => None
  end.

Definition on_read (change : Frame -> option Frame) (s : State) : Outcome :=
  match reads s with
  | f :: rest => match change f with Some f => Finished (state (f :: rest) (writes s)) | None => Crashed end
  | [] => Crashed
  end.

Definition on_write (change : Frame -> option Frame) (s : State) : Outcome :=
  match writes s with
  | f :: rest => match change f with Some f => Finished (state (reads s) (f :: rest)) | None => Crashed end
  | [] => Crashed
  end.

Definition bit_to_read (s : State) : option bool :=
  match reads s with frame _ (cell :: _) :: _ => cell | _ => None end.

Definition step (i : Instruction) (s : State) : Outcome :=
  match i with
  | Nop => Finished s
  | Write bit => on_write (fill [Some bit]) s
  | Copy n =>
      match reads s with
      | f :: _ => match peek n f with Some cells => on_write (fill cells) s | None => Crashed end
      | [] => Crashed
      end
  | Skip n => on_write (advance n) s
  | Fwd n => on_read (advance n) s
  | Bwd n => on_read (retreat n) s
  | NewFrame n => Finished (state (reads s) (frame [] (blank n) :: writes s))
  | MoveFrame =>
      match writes s with
      | f :: (_ :: _) as rest => Finished (state (frame [] (behind f ++ ahead f) :: reads s) rest)
      | _ => Crashed
      end
  | DropFrame => match reads s with _ :: (_ :: _) as rest => Finished (state rest (writes s)) | _ => Crashed end
  | Read => if bit_to_read s then Finished s else Crashed
  | Crash => Failed
  end.

(** [Branch] executes [Read], and goes on according to the bit. *)
Inductive Code : Set := Done | Do (i : Instruction) | Then (p q : Code) | Branch (next : bool -> Code).

Infix ";;" := Then (at level 61, right associativity).

Fixpoint exec (p : Code) (s : State) : Outcome :=
  match p with
  | Done => Finished s
  | Do i => step i s
  | p ;; q => match exec p s with Finished s => exec q s | stop => stop end
  | Branch next => match bit_to_read s with Some bit => exec (next bit) s | None => Crashed end
  end.

(** Each instruction that is executed, with the state that it leaves. *)
Fixpoint trace (p : Code) (s : State) : list (Instruction * State) :=
  match p with
  | Done => []
  | Do i => [(i, match step i s with Finished after => after | _ => s end)]
  | p ;; q => trace p s ++ match exec p s with Finished s => trace q s | _ => [] end
  | Branch next => (Read, s) :: match bit_to_read s with Some bit => trace (next bit) s | None => [] end
  end.

Definition executed (p : Code) (s : State) : list Instruction := map fst (trace p s).
Definition states (p : Code) (s : State) : list State := s :: map snd (trace p s).

Definition total (numbers : list N) : N := fold_right N.add 0%N numbers.

(** Time is the sum of a price for each instruction. *)
Definition time (price : Instruction -> N) (run : list Instruction) : N := total (map price run).

Definition instructions (_ : Instruction) : N := 1.
Definition cells_copied (i : Instruction) : N := match i with Copy n => N.of_nat n | _ => 0 end.

(** Space is the sum of a weight for each frame, which depends on its length. *)
Definition weights (weight : nat -> N) (stack : list Frame) : list N :=
  map (fun f => weight (length (behind f) + length (ahead f))) stack.

Definition space (weight : nat -> N) (s : State) : N :=
  total (weights weight (reads s)) + total (weights weight (writes s)).

Definition peak (weight : nat -> N) (run : list State) : N := fold_right N.max 0%N (map (space weight) run).

Definition cells (length : nat) : N := N.of_nat length.
Definition frames (_ : nat) : N := 1.
