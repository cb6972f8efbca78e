(* Answers questions about an expression from the extracted definitions, a line at a time.

   An answer starts with "=". Jets and the hash are abstract in Coq, so for those it asks back, with "?".
   A string of bits or cells is written after a ":", so that an empty one is still a word. *)

open Types
open Term

let rec nat number = if number = 0 then Datatypes.O else Datatypes.S (nat (number - 1))

let binary number =
  let open BinNums in
  let rec positive p =
    if p = 1 then Coq_xH else if p land 1 = 1 then Coq_xI (positive (p / 2)) else Coq_xO (positive (p / 2))
  in
  if number = 0 then N0 else Npos (positive number)

let show_number number =
  let open BinNums in
  let rec positive = function Coq_xH -> 1 | Coq_xO p -> 2 * positive p | Coq_xI p -> (2 * positive p) + 1 in
  string_of_int (match number with N0 -> 0 | Npos p -> positive p)

let show_numbers numbers = String.concat " " (List.map show_number numbers)
let read_cells text = List.map (function '?' -> None | c -> Some (c = '1')) (List.tl (List.of_seq (String.to_seq text)))

let show_cells cells =
  String.of_seq (Seq.map (function None -> '?' | Some true -> '1' | Some false -> '0') (List.to_seq cells))

let read_value ty text = fst (Extract.of_tags ty (List.map Option.get (read_cells text)))
let show_value ty value = ":" ^ show_cells (List.map Option.some (Extract.to_tags ty value))
let word log_bits = power (Sum (One, One)) log_bits

(* What the Rust has answered. *)
let answers = Hashtbl.create 1024

let ask words =
  let question = String.concat " " words in
  if not (Hashtbl.mem answers question) then (
    print_endline ("? " ^ question);
    Hashtbl.add answers question (read_line ()));
  Hashtbl.find answers question

let hashing =
  let root question = read_value coq_Hash (ask question) in
  let name = function
    | TagIden -> "iden" | TagComp -> "comp" | TagUnit -> "unit" | TagInjL -> "injl" | TagInjR -> "injr"
    | TagCase -> "case" | TagPair -> "pair" | TagTake -> "take" | TagDrop -> "drop" | TagFail -> "fail"
    | TagWitness -> "witness" | TagDisconnect -> "disconnect"
  in
  {
    initial = (fun tag -> root [ "initial"; name tag ]);
    compress = (fun v x y -> root ("compress" :: List.map (show_value coq_Hash) [ v; x; y ]));
    zeros = read_value coq_Hash ":";
    word_root = (fun n w -> root [ "word"; show_value (word n) w ]);
  }

(* The types and the nodes of the current expression, by position. *)
let types : (int, coq_Ty) Hashtbl.t = Hashtbl.create 64
let nodes : (int, coq_Ty * coq_Ty * coq_Term) Hashtbl.t = Hashtbl.create 64
let push table entry = Hashtbl.add table (Hashtbl.length table) entry
let find table position = Hashtbl.find table (int_of_string position)
let root () = Hashtbl.find nodes (Hashtbl.length nodes - 1)

(* Extraction forgets that terms are well typed, so the typing rules are checked here.
   Unlike (=), [compare] does not descend into what is shared. *)
let require (x : coq_Ty) y = if compare x y <> 0 then failwith "a node breaks its typing rule"

let child position a b =
  let source, target, t = find nodes position in
  require source a;
  require target b;
  t

let target_of position = match find nodes position with _, target, _ -> target

let node source target words =
  let hash = read_value coq_Hash in
  match (words, source, target) with
  | [ "iden" ], a, b -> require a b; Iden a
  | [ "comp"; s; t ], a, c -> let b = target_of s in Comp (a, b, c, child s a b, child t b c)
  | [ "unit" ], a, One -> Unit a
  | [ "injl"; t ], a, Sum (b, c) -> InjL (a, b, c, child t a b)
  | [ "injr"; t ], a, Sum (b, c) -> InjR (a, b, c, child t a c)
  | [ "case"; s; t ], Prod (Sum (a, b), c), d -> Case (a, b, c, d, child s (Prod (a, c)) d, child t (Prod (b, c)) d)
  | [ "pair"; s; t ], a, Prod (b, c) -> Pair (a, b, c, child s a b, child t a c)
  | [ "take"; t ], Prod (a, b), c -> Take (a, b, c, child t a c)
  | [ "drop"; t ], Prod (a, b), c -> Drop (a, b, c, child t b c)
  | [ "assertl"; s; h ], Prod (Sum (a, b), c), d -> AssertL (a, b, c, d, child s (Prod (a, c)) d, hash h)
  | [ "assertr"; t; h ], Prod (Sum (a, b), c), d -> AssertR (a, b, c, d, hash h, child t (Prod (b, c)) d)
  | [ "fail"; x; y ], a, b -> Fail (a, b, hash x, hash y)
  | [ "witness"; value ], a, b -> Witness (a, b, read_value b value)
  (* A witness with no value is never run, and its type may be too large to have one. *)
  | [ "witness" ], a, b -> Witness (a, b, Obj.repr ())
  | [ "disconnect"; s; t ], a, Prod (b, d) ->
      let c, _, _ = find nodes t in
      Disconnect (a, b, c, d, child s (Prod (coq_Hash, a)) (Prod (b, c)), child t c d)
  | [ "word"; log_bits; value ], One, b ->
      let n = nat (int_of_string log_bits) in
      require b (word n);
      Word (n, read_value b value)
  | [ "jet"; name; cost; root ], a, b ->
      let jet_function input =
        match ask [ "jet"; name; show_value a input ] with "fails" -> None | output -> Some (read_value b output)
      in
      Jet (a, b, { jet_function; jet_cost = binary (int_of_string cost); jet_root = hash root })
  | _ -> failwith ("no typing rule fits " ^ String.concat " " words)

let mode = function "Plain" -> Translation.Plain | "Tco" -> Translation.TcoOff | other -> failwith other

let instruction text =
  let open Machine in
  match Scanf.sscanf text "%[a-z_]%d" (fun name n -> (name, n)) with
  | "nop", _ -> Nop | "write", bit -> Write (bit = 1) | "copy", n -> Copy (nat n) | "skip", n -> Skip (nat n)
  | "fwd", n -> Fwd (nat n) | "bwd", n -> Bwd (nat n) | "new_frame", n -> NewFrame (nat n)
  | "move_frame", _ -> MoveFrame | "drop_frame", _ -> DropFrame | "read", _ -> Read
  | _ -> failwith text

(* How a run ends, its last state and, unless it crashed, its measures. *)
let show_run code first =
  let open Machine in
  let executed, states = (executed code first, states code first) in
  let last = List.hd (List.rev states) in
  let show_frame { behind; ahead } = "[" ^ show_cells behind ^ "^" ^ show_cells ahead ^ "]" in
  let stacks = List.map (fun stack -> String.concat "" (List.rev_map show_frame stack)) [ last.reads; last.writes ] in
  let measures =
    show_numbers [ time instructions executed; time cells_copied executed; peak cells states; peak frames states ]
  in
  String.concat " "
    (stacks @ match exec code first with
      | Finished _ -> [ "finished"; measures ]
      | Failed -> [ "failed"; measures ]
      | Crashed -> [ "crashed" ])

(* Applies the rules of consensus once to each type and node, since as trees they can be far too large. *)
let show_consensus () =
  let open Consensus in
  let once seen key compute =
    match List.assq_opt key !seen with
    | Some result -> result
    | None -> let result = compute () in seen := (key, result) :: !seen; result
  in
  let sizes, figures = (ref [], ref []) in
  let rec size_of ty = once sizes ty (fun () -> size_rule size_of ty) in
  let rec figures_of a b t = once figures t (fun () -> node_rule size_of figures_of a b t) in
  let a, b, t = root () in
  show_numbers [ (figures_of a b t).cost; root_rule size_of figures_of a b t ]

(* A proved program, with its source and target. *)
let program name log_bits =
  let open Arithmetic in
  let n, bit, two = (nat log_bits, Sum (One, One), fun a -> Prod (a, a)) in
  let w = word n in
  match name with
  | "half_adder" -> (two bit, two bit, half_adder)
  | "full_adder" -> (Prod (two w, bit), Prod (bit, w), full_adder n)
  | "full_add" -> (Prod (bit, two w), Prod (bit, w), full_add n)
  | "add" -> (two w, Prod (bit, w), add n)
  | "full_multiply" -> (two (two w), two w, full_multiply n)
  | "multiply" -> (two w, two w, multiply n)
  | "block" -> (Prod (coq_Hash, two coq_Hash), coq_Hash, Sha256.block)
  | "of_32_bytes" -> (coq_Hash, coq_Hash, Sha256.of_32_bytes)
  | _ -> failwith name

let answer_about (a, b, t) = function
  | [ "root" ] -> show_value coq_Hash (cmr hashing a b t)
  | [ "evaluate"; input ] -> Option.fold ~none:"fails" ~some:(show_value b) (eval hashing a b t (read_value a input))
  | [ "entered"; input ] -> show_number (Consensus.entered hashing a b t (read_value a input))
  | [ "execute"; m; input ] ->
      show_run (Translation.translate hashing (mode m) a b t) (Translation.start a b (read_value a input))
  | [ "bounds"; m ] ->
      let space weight = (if mode m = Translation.Plain then Space.plain_bound else Space.tco_bound) weight a b t in
      show_numbers
        [ Time.instruction_bound (mode m) a b t; Time.copy_bound a b t; space Machine.cells; space Machine.frames ]
  | [ "consensus" ] -> show_consensus ()
  | [ "is"; name; log_bits ] ->
      let source, target, proved = program name (int_of_string log_bits) in
      string_of_bool (compare (source, target) (a, b) = 0 && Pruning.same_combinators a b a b proved t)
  | words -> failwith (String.concat " " words)

let obey = function
  | [ "clear" ] -> Hashtbl.reset types; Hashtbl.reset nodes; Hashtbl.reset answers
  | [ "one" ] -> push types One
  | [ "sum"; a; b ] -> push types (Sum (find types a, find types b))
  | [ "product"; a; b ] -> push types (Prod (find types a, find types b))
  | "node" :: a :: b :: words ->
      let a, b = (find types a, find types b) in
      push nodes (a, b, node a b words)
  | "machine" :: read :: write :: steps ->
      let open Machine in
      let code = List.fold_right (fun i rest -> Then (Do (instruction i), rest)) steps Done in
      let stack cells = [ { behind = []; ahead = read_cells cells } ] in
      print_endline ("= " ^ show_run code { reads = stack read; writes = stack write })
  | question -> print_endline ("= " ^ answer_about (root ()) question)

let () =
  (* A run keeps all its states, and with a large nursery most of them die young. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 22 };
  try while true do obey (String.split_on_char ' ' (read_line ())) done with End_of_file -> ()
