//! `tearless compare`

use serde_json::Value;

use crate::sandbox::{Sandbox, TO_ZERO};

/// Terminates exactly if `x` is even and not negative.
const BY_TWOS: &str = "while (x != 0) x := x - 2;";

/// A set of values of `x`.
type Set = fn(i64) -> bool;

#[test]
fn each_relation_comes_with_states_that_show_it() {
    let sandbox = Sandbox::with(&[("a.while", BY_TWOS)]);
    let mortal = |x: i64| x >= 0 && x % 2 == 0;
    let claims: [(&str, Set, &str); 6] = [
        ("-x <= 0 && x / 2 * 2 == x", mortal, "equivalent"),
        (
            "(let ((r (mod x 2))) (ite (< x 0) false (distinct r 1)))",
            mortal,
            "equivalent",
        ),
        ("x == 4", |x| x == 4, "stronger"),
        ("false", |_| false, "stronger"),
        ("((_ divisible 2) x)", |x| x % 2 == 0, "weaker"),
        ("(> x 0)", |x| x > 0, "incomparable"),
    ];
    for (claim, admits, relation) in claims {
        let ran = sandbox.run(&["compare", "a.while", "--claim", claim, "--format", "json"]);
        let report = ran.exits(i32::from(relation != "equivalent")).json();
        assert_eq!(report["relation"], relation, "{claim}");
        let sides = |field: &str| {
            report[field]["x"]
                .as_str()
                .map(|x| x.parse().unwrap())
                .map(|x| (admits(x), mortal(x)))
        };
        let admits_more = matches!(relation, "weaker" | "incomparable").then_some((true, false));
        let admits_fewer = matches!(relation, "stronger" | "incomparable").then_some((false, true));
        assert_eq!(
            (sides("only_claim"), sides("refuted_by")),
            (admits_more, admits_more),
            "{claim}"
        );
        assert_eq!(sides("only_precondition"), admits_fewer, "{claim}");
    }
}

#[test]
fn the_text_names_the_states() {
    let sandbox = Sandbox::with(&[("a.while", TO_ZERO)]);
    let ran = sandbox
        .shell("tearless compare a.while --claim 'x ≥ −1 ∧ x ≠ 3'")
        .exits(1);
    insta::assert_snapshot!(ran.stdout, @r"
    claim: incomparable
    precondition: x >= 0
    only the claim admits: x=-1
    only the precondition admits: x=3
    refuted, since a run is infinite from: x=-1
    ");
}

#[test]
fn a_claim_that_is_merely_beyond_the_operator_is_not_refuted() {
    let sandbox = Sandbox::with(&[("a.while", BY_TWOS)]);
    let line =
        "tearless compare a.while --claim 'x == 0 || x == 2' --operator llrf+refute --format json";
    let report = sandbox.shell(line).exits(1).json();
    assert_eq!(
        (&report["only_claim"]["x"], &report["refuted_by"]),
        (&"2".into(), &Value::Null)
    );
}

#[test]
fn what_analyze_prints_is_an_equivalent_claim() {
    let sandbox = Sandbox::with(&[("a.while", "while (mod != let) mod -= 2;")]);
    let report = sandbox
        .shell("tearless analyze a.while --format json")
        .json();
    for syntax in ["text", "smtlib"] {
        sandbox
            .run(&[
                "compare",
                "a.while",
                "--claim",
                report["precondition"][syntax].as_str().unwrap(),
            ])
            .exits(0);
    }
}

#[test]
fn a_bad_claim_is_refused_at_its_place() {
    let sandbox = Sandbox::with(&[("a.while", TO_ZERO)]);
    sandbox
        .shell("tearless compare a.while --claim '(> y 0)'")
        .refuses("--claim:1:4: `y` is not a global");
    sandbox
        .shell("tearless compare a.while --claim 'x = 0'")
        .refuses("--claim:1:3: ");
}

#[test]
fn many_claims_are_held_to_one_requirement() {
    let sandbox = Sandbox::with(&[
        ("a.while", TO_ZERO),
        ("claims", "# sound\r\nx > 5\r\n\r\n(>= x 0)\r\n"),
        ("bad", "true\n\n (> y 0)"),
        ("none", "; nothing"),
    ]);
    let compare = |flags: &str| sandbox.shell(&format!("tearless compare a.while {flags}"));
    compare("--claim 'x > 5' --require sound").exits(0);
    compare("--claim 'x > -5' --require sound").exits(1);
    compare("--claims claims --require sound")
        .exits(0)
        .prints("2 of 2 claims");
    compare("--claims claims").exits(1).prints("1 of 2 claims");
    let list = compare("--claim true --claim false --require sound --format json")
        .exits(1)
        .json();
    assert_eq!(
        [
            &list[0]["relation"],
            &list[1]["relation"],
            &list[1]["claim"]
        ],
        ["weaker", "stronger", "false"]
    );
    compare("--claims bad").refuses("bad:3:5: `y` is not a global");
    compare("--claims none").refuses("it has no claim");
}
