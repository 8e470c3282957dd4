use super::{Failure, run};

#[track_caller]
fn infer(text: &str) -> String {
    run(&[text]).unwrap().trim_end().to_owned()
}

#[track_caller]
fn errors(text: &str) -> Vec<String> {
    let Err(Failure::No(message)) = run(&[text]) else { panic!("{text} gives {:?}", run(&[text])) };
    message.lines().filter_map(|line| line.strip_prefix("input:1:")).map(str::to_owned).collect()
}

/// The types are those of OCaml 4.13, which checked records as objects.
#[test]
fn every_recorded_case() {
    let rows: Vec<_> =
        include_str!("../data/inference.tsv").lines().skip(1).filter_map(|row| row.split_once('\t')).collect();
    assert_eq!(rows.len(), 1000);
    for (program, expected) in rows {
        match run(&[program]) {
            Err(Failure::No(_)) => assert_eq!("error", expected, "{program}"),
            found => assert_eq!(found, Ok(format!("{expected}\n")), "{program}"),
        }
    }
}

#[test]
fn an_integer_may_become_a_float() {
    assert_eq!(infer("cons 1 (cons 2.5 nil)"), "List Float");
    assert_eq!(infer(r"\x. equal x 1"), "Int -> Bool");
    assert_eq!(infer("let one = 1 in pair (add one 1) (if true one 0.5)"), "Pair Int Float");
    assert_eq!(infer("type Real = Float in (1 : Real)"), "Real");
    assert_eq!(errors("add 1 2.5"), ["7: expected `Int`, found `Float`"]);
    assert_eq!(errors("if 1 2 3"), ["4: expected `Bool`, found `Int`"]);
    assert_eq!(errors(r"(\x. 1 : a -> a)"), ["3: expected `a -> a`, found `b -> Int`: `a` is not `Int`"]);
}

#[test]
fn aliases_keep_their_names() {
    let two = "type Two a = Pair a a in ";
    assert_eq!(infer(&format!(r"{two}(\x. x) (pair 1 2 : Two Float)")), "Two Float");
    assert_eq!(infer(&format!("{two}fst (pair true true : Two Bool)")), "Bool");
    assert_eq!(
        errors(&format!(r"{two}add ((\x. x) (pair 1 2 : Two Int)) 1"))[0][..36],
        *"33: expected `Int`, found `Two Int`:"
    );
    assert_eq!(infer(r"type Id a = a in fix (\x. x : a -> Id a)"), "a");
    assert_eq!(infer(r"type K a = Int in \x. equal x (cons ((\y. 1 : a -> K a) x) nil)"), "List (K _) -> Bool");
    assert_eq!(
        infer(&format!("{two}fst (pair true (nil : List ({}Int{})))", "Two (".repeat(99), ")".repeat(99))),
        "Bool"
    );
    assert_eq!(errors(&format!("type Id a = a in (1 : {}Bool{})", "Id (".repeat(99), ")".repeat(99))).len(), 1);
    assert_eq!(errors("type Loop = List Loop in 1"), ["18: the type `Loop` is not defined"]);
    assert_eq!(errors(&format!("{two}(1 : Two)")), ["31: `Two` takes 1 argument, not 0"]);
}

#[test]
fn annotations_are_rigid() {
    assert_eq!(infer(r"let id : t -> t = \x. x in pair (id 1) (id true)"), "Pair Int Bool");
    assert_eq!(infer(r"(\r. r.x : {x: t | rest} -> t) {x = 1.5, y = nil}"), "Float");
    assert_eq!(infer(r"(\x. (x : t) : t -> t)"), "a -> a");
    assert_eq!(errors(r"(\x y. x : a -> b -> b)"), ["3: expected `a -> b -> b`, found `c -> d -> c`: `b` is not `a`"]);
    assert_eq!(
        errors(r"\x. (x : t)"),
        ["6: expected `t`, found `a`: `t` must stand for every type, but would be one from outside its annotation"]
    );
    assert!(errors(r"(\r. r.y : {x: Int | r} -> Int)")[0].ends_with("`{x: Int | r}` has no field `y`"));
}

#[test]
fn each_mistake_gives_one_message() {
    assert_eq!(errors("add true nil"), ["5: expected `Int`, found `Bool`", "10: expected `Int`, found `List a`"]);
    assert_eq!(errors("let f = oops 1 in pair (add (f f).x 1) (if f 1 2)"), ["9: `oops` is not defined"]);
    assert_eq!(errors("add (if true true 1) 2"), ["19: expected `Bool`, found `Int`"]);
    assert_eq!(errors(r"\f. pair (f oops) (pair (f 1) (f true))").len(), 2);
    assert_eq!(errors(r"let f = \x. x x in pair (f 1) (f true)").len(), 1);
    assert_eq!(errors("type T a a = a in (1 : T Int Bool)").len(), 1);
    assert!(errors("({x = 1} : {x: Int, y: Int, z: Int})")[0].ends_with("`{x: Int}` has no field `y` or `z`"));
    assert_eq!(errors("(fst {x = 1}.y).z true").len(), 1);
    assert_eq!(
        errors("({x = true, y = nil, z = 1} : {x: Int, y: Bool})"),
        ["2: expected `{x: Int, y: Bool}`, found `{x: Bool, y: List a, z: Int}`: \
          `Int` is not `Bool`; `Bool` is not `List a`; `{x: Int, y: Bool}` has no field `z`"]
    );
}

#[test]
fn programs_may_be_long() {
    const LENGTH: usize = 5000;
    let lets = "let f x = pair (fst (f x)) 1 in ".repeat(LENGTH);
    assert_eq!(infer(&format!("let f x = pair x x in {lets}f true")), "Pair Bool Int");
    let nested = format!("{}1{}", "{x = ".repeat(LENGTH), "}".repeat(LENGTH));
    assert_eq!(infer(&format!("(if true {nested} {nested}){}", ".x".repeat(LENGTH))), "Int");
    let doubled = "let x = pair x x in ".repeat(100);
    assert_eq!(errors(&format!("let x = true in {doubled}pair (equal x x) (add x 1)")).len(), 1);
}
