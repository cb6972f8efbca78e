(** SHA-256 as FIPS 180-4 defines it, with its section numbers. Nothing here knows of Simplicity. *)

From Coq Require Import Bool List PeanoNat BinNat.
Import ListNotations.

(** 3.1: a word is a string of 32 bits, the most significant first, and stands for an integer. *)
Notation Bits := (list bool).

Definition integer (x : Bits) : N := fold_left (fun high bit => 2 * high + N.b2n bit)%N x 0%N.

Fixpoint digits (count : nat) (z : N) : Bits :=
  match count with O => [] | S count => digits count (z / 2) ++ [N.odd z] end.

(** 3.2: operations on words. *)
Definition map2 {X} (f : X -> X -> X) (xs ys : list X) : list X := map (fun '(x, y) => f x y) (combine xs ys).

Definition plus (x y : Bits) : Bits := digits 32 ((integer x + integer y) mod 2 ^ 32).

Infix "[+]" := plus (at level 50, left associativity).
Local Infix "[xor]" := (map2 xorb) (at level 50, left associativity).
Local Infix "[and]" := (map2 andb) (at level 40, left associativity).

Definition SHR (n : nat) (x : Bits) : Bits := repeat false n ++ firstn (32 - n) x.
Definition ROTR (n : nat) (x : Bits) : Bits := skipn (32 - n) x ++ firstn (32 - n) x.

(** 4.1.2: functions. *)
Definition Ch x y z := x [and] y [xor] map negb x [and] z.
Definition Maj x y z := x [and] y [xor] x [and] z [xor] y [and] z.
Definition Sigma0 x := ROTR 2 x [xor] ROTR 13 x [xor] ROTR 22 x.
Definition Sigma1 x := ROTR 6 x [xor] ROTR 11 x [xor] ROTR 25 x.
Definition sigma0 x := ROTR 7 x [xor] ROTR 18 x [xor] SHR 3 x.
Definition sigma1 x := ROTR 17 x [xor] ROTR 19 x [xor] SHR 10 x.

(** 4.2.2: constants. *)
Definition K : list Bits := map (digits 32) [
  0x428a2f98; 0x71374491; 0xb5c0fbcf; 0xe9b5dba5; 0x3956c25b; 0x59f111f1; 0x923f82a4; 0xab1c5ed5;
  0xd807aa98; 0x12835b01; 0x243185be; 0x550c7dc3; 0x72be5d74; 0x80deb1fe; 0x9bdc06a7; 0xc19bf174;
  0xe49b69c1; 0xefbe4786; 0x0fc19dc6; 0x240ca1cc; 0x2de92c6f; 0x4a7484aa; 0x5cb0a9dc; 0x76f988da;
  0x983e5152; 0xa831c66d; 0xb00327c8; 0xbf597fc7; 0xc6e00bf3; 0xd5a79147; 0x06ca6351; 0x14292967;
  0x27b70a85; 0x2e1b2138; 0x4d2c6dfc; 0x53380d13; 0x650a7354; 0x766a0abb; 0x81c2c92e; 0x92722c85;
  0xa2bfe8a1; 0xa81a664b; 0xc24b8b70; 0xc76c51a3; 0xd192e819; 0xd6990624; 0xf40e3585; 0x106aa070;
  0x19a4c116; 0x1e376c08; 0x2748774c; 0x34b0bcb5; 0x391c0cb3; 0x4ed8aa4a; 0x5b9cca4f; 0x682e6ff3;
  0x748f82ee; 0x78a5636f; 0x84c87814; 0x8cc70208; 0x90befffa; 0xa4506ceb; 0xbef9a3f7; 0xc67178f2
]%N.

(** 5.3.3: the initial hash value. *)
Definition H0 : list Bits := map (digits 32) [
  0x6a09e667; 0xbb67ae85; 0x3c6ef372; 0xa54ff53a; 0x510e527f; 0x9b05688c; 0x1f83d9ab; 0x5be0cd19
]%N.

Notation "W @ t" := (nth t W ([] : Bits)) (at level 9, t at level 9).

(** 6.2.2, step 1: the message schedule. *)
Definition scheduled (W : list Bits) (t : nat) : Bits :=
  sigma1 (W @ (t - 2)) [+] W @ (t - 7) [+] sigma0 (W @ (t - 15)) [+] W @ (t - 16).

Definition schedule (M : list Bits) : list Bits := fold_left (fun W t => W ++ [scheduled W t]) (seq 16 48) M.

(** Step 3: one round on the eight working variables. *)
Definition round (Kt Wt : Bits) (variables : list Bits) : list Bits :=
  match variables with
  | [a; b; c; d; e; f; g; h] =>
      let T1 := h [+] Sigma1 e [+] Ch e f g [+] Kt [+] Wt in
      let T2 := Sigma0 a [+] Maj a b c in
      [T1 [+] T2; a; b; c; d [+] T1; e; f; g]
  | _ => []
  end.

(** Steps 1 to 4: from eight words of hash value and sixteen of message to the next hash value. *)
Definition compress (H M : list Bits) : list Bits :=
  let W := schedule M in
  map2 plus (fold_left (fun variables t => round (K @ t) (W @ t) variables) (seq 0 64) H) H.

(** 5.1.1: padding. *)
Definition pad (message : Bits) : Bits :=
  let l := length message in
  message ++ [true] ++ repeat false ((959 - l mod 512) mod 512) ++ digits 64 (N.of_nat l).

(** 5.2.1: parsing. *)
Definition parse (size : nat) (x : Bits) : list Bits :=
  map (fun i => firstn size (skipn (i * size) x)) (seq 0 (length x / size)).

Definition sha256 (message : Bits) : Bits := concat (fold_left compress (map (parse 32) (parse 512 (pad message))) H0).

(** Two known hashes guard against a slip in the above: of "abc", and of 56 bytes, which take two blocks. *)
Example one_block :
  integer (sha256 (digits 24 0x616263)) = 0xba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad%N.
Proof. now vm_compute. Qed.

Example two_blocks :
  integer (sha256 (flat_map (fun i => digits 32 (0x61626364 + 0x01010101 * N.of_nat i)) (seq 0 14))) =
  0x248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1%N.
Proof. now vm_compute. Qed.
