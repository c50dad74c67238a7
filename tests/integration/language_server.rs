//! `tsld lsp`, spoken to as an editor would.

use serde_json::{Value, json};

use crate::common::Folder;
use crate::common::language_client::LanguageClient;

const MAIN: &str = "\
:- use_module('my lib/shapes').
:- consult(part).
scale(2).
total(Shapes, T) :- maplist(area, Shapes, As), sum_list(As, T).
";
const SHAPES: &str = "\
:- module(shapes, [area/2]).

%! area(+Shape, -Area)
%  In square metres.
area(square(S), A) :- A is S * S.
";
const PART: &str = "big(S, B) :- area(S, A), scale(K), B is A * K, _ = area(S, 0).\n";
const OTHER: &str = ":- use_module('my lib/shapes', [area/2]).\none(A) :- area(square(1), A).\n";
const UNRELATED: &str = "area(_, 0).\nnone(A) :- area(x, A).\n";
const PROJECT: &[(&str, &str)] = &[
    ("main.pl", MAIN),
    ("my lib/shapes.pl", SHAPES),
    ("part.pl", PART),
    ("other.pl", OTHER),
    ("unrelated.pl", UNRELATED),
];

fn serving(files: &[(&str, &str)]) -> (LanguageClient, Folder) {
    let folder = Folder::with("stale.\n");
    for (name, text) in files {
        let path = folder.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let mut client = LanguageClient::spawn(folder.command(&["lsp"]), folder.0.path());
    assert_eq!(client.initialize()["serverInfo"]["name"], "tsld");
    (client, folder)
}

fn each(list: &Value, pointer: &str) -> Vec<String> {
    let text = |item: &Value| item.pointer(pointer).unwrap().as_str().unwrap().into();
    list.as_array().unwrap_or_else(|| panic!("{list}")).iter().map(text).collect()
}

fn place(uri: &str, range: &Value) -> String {
    let start = &range["start"];
    format!("{}:{}:{}", uri.rsplit('/').next().unwrap(), start["line"], start["character"])
}

fn places(locations: &Value) -> Vec<String> {
    let all = locations.as_array().unwrap_or_else(|| panic!("{locations}")).iter();
    all.map(|it| place(it["uri"].as_str().unwrap(), &it["range"])).collect()
}

fn edited_places(edit: &Value) -> Vec<String> {
    let files = edit["changes"].as_object().unwrap_or_else(|| panic!("{edit}")).iter();
    files
        .flat_map(|(uri, all)| all.as_array().unwrap().iter().map(|it| place(uri, &it["range"])))
        .collect()
}

fn rename(
    client: &mut LanguageClient,
    (name, line, column): (&str, usize, usize),
    new: &str,
) -> Value {
    let mut params = client.at(name, line, column);
    params["newName"] = new.into();
    client.request("textDocument/rename", params)
}

fn ask(client: &mut LanguageClient, method: &str, name: &str, line: usize, column: usize) -> Value {
    client.request(&format!("textDocument/{method}"), client.at(name, line, column))
}

#[test]
fn unsaved_text_is_checked_and_fixed_in_utf16_with_crlf() {
    let (mut client, _folder) = serving(&[]);
    let found =
        client.open("case.pl", "parent(ann, bob).\r\nold(X) :- X = '😀', parnet(X, _).\r\n");
    assert_eq!(each(&found, "/code"), ["unknown_predicate"]);
    let params =
        json!({"textDocument": {"uri": client.uri("case.pl")}, "range": found[0]["range"]});
    let actions = client.request("textDocument/codeAction", params);
    assert_eq!(edited_places(&actions[0]["edit"]), ["case.pl:1:20"]);
    let version = client.edit("case.pl", 1, [20, 26], "parent");
    assert_eq!(client.diagnostics("case.pl", version), json!([]));
}

#[test]
fn a_part_of_a_project_is_checked_with_the_rest() {
    let (mut client, _folder) = serving(PROJECT);
    assert_eq!(client.open("part.pl", PART), json!([]));
    assert_eq!(places(&ask(&mut client, "definition", "part.pl", 0, 14)), ["shapes.pl:4:0"]);
    // An unsaved edit of one file shows in another.
    client.open("main.pl", &MAIN.replace("scale(2).", ""));
    let uri = client.uri("part.pl");
    client.wait(|it| {
        it["params"]["uri"] == uri && it["params"]["diagnostics"][0]["code"] == "unknown_predicate"
    });
}

#[test]
fn a_neighbour_supplies_a_predicate_unless_it_is_another_program() {
    let (mut client, _folder) =
        serving(&[("facts.pl", "age(ann, 3).\n"), ("rival.pl", "go.\nsize(1).\n")]);
    let found = client.open("case.pl", "go :- age(ann, _), size(_).\n");
    assert_eq!(each(&found, "/code"), ["unknown_predicate"]);
    assert_eq!(found[0]["range"]["start"]["character"], 19);
}

#[test]
fn a_rename_follows_a_predicate_through_modules_and_programs() {
    let (mut client, _folder) = serving(PROJECT);
    let edit = rename(&mut client, ("my lib/shapes.pl", 4, 0), "surface");
    let expected = [
        "main.pl:3:28",
        "shapes.pl:0:19",
        "shapes.pl:4:0",
        "other.pl:0:32",
        "other.pl:1:10",
        "part.pl:0:13",
    ];
    assert_eq!(edited_places(&edit), expected);
    let warning = client.wait(|message| message["method"] == "window/showMessage");
    assert!(warning["params"]["message"].as_str().unwrap().contains("part.pl:1"));
    assert_eq!(ask(&mut client, "references", "part.pl", 0, 14).as_array().unwrap().len(), 5);
    for taken in ["total", "length", "Area", "a b"] {
        assert_eq!(rename(&mut client, ("part.pl", 0, 14), taken)["code"], -32803, "{taken}");
    }
    assert_eq!(rename(&mut client, ("main.pl", 3, 21), "each")["code"], -32803);
}

#[test]
fn a_rename_knows_grammar_rules_asserts_and_the_scope_of_a_variable() {
    let text = ":- dynamic seen/1.\nw(X) --> [X], { assertz(seen(X)) }.\ngo(X) :- phrase(w(X), [a]), \\+ seen(X), Y = X, Y = a.\n";
    let (mut client, _folder) = serving(&[("case.pl", text)]);
    let mut renamed =
        |line, column, new| edited_places(&rename(&mut client, ("case.pl", line, column), new));
    assert_eq!(renamed(1, 0, "word"), ["case.pl:1:0", "case.pl:2:16"]);
    assert_eq!(renamed(2, 31, "met"), ["case.pl:0:11", "case.pl:1:24", "case.pl:2:31"]);
    assert_eq!(renamed(1, 2, "Y"), ["case.pl:1:2", "case.pl:1:10", "case.pl:1:29"]);
    assert_eq!(rename(&mut client, ("case.pl", 2, 3), "Y")["code"], -32803);
}

#[test]
fn hover_shows_signatures_comments_and_the_types_of_variables() {
    let (mut client, _folder) = serving(PROJECT);
    let mut hover = |name, line, column| {
        ask(&mut client, "hover", name, line, column)["contents"]["value"]
            .as_str()
            .unwrap()
            .to_string()
    };
    assert!(hover("part.pl", 0, 14).ends_with("area(+Shape, -Area)\nIn square metres."));
    assert_eq!(hover("main.pl", 2, 0), "scale(int)");
    assert!(hover("main.pl", 3, 44).starts_with("As : list("));
    assert!(hover("main.pl", 3, 48).starts_with("sum_list(list("));
    assert_eq!(hover("part.pl", 0, 37).lines().count(), 3, "a built-in has a summary");
}

#[test]
fn half_typed_text_gets_navigation_completion_and_signature_help() {
    let (mut client, _folder) = serving(&[]);
    client.open("new.pl", "likes(ann, tea).\nfan(Person) :- likes(Per, li\n");
    assert_eq!(places(&ask(&mut client, "definition", "new.pl", 1, 16)), ["new.pl:0:0"]);
    assert_eq!(
        each(&ask(&mut client, "completion", "new.pl", 1, 24)["items"], "/label"),
        ["Person"]
    );
    let names = each(&ask(&mut client, "completion", "new.pl", 1, 28)["items"], "/label");
    assert!(names[0] == "likes/2" && names.contains(&"list_to_set/2".into()), "{names:?}");
    let help = ask(&mut client, "signatureHelp", "new.pl", 1, 28);
    assert_eq!(each(&help["signatures"], "/label"), ["likes(atom, atom)"]);
    assert_eq!(help["activeParameter"], 1);
    assert_eq!(
        each(&ask(&mut client, "documentSymbol", "new.pl", 0, 0), "/name"),
        ["likes/2", "fan/1"]
    );
    assert_eq!(
        each(&client.request("workspace/symbol", json!({"query": "lks"})), "/name"),
        ["likes/2"]
    );
}

#[test]
fn lenses_run_a_query_and_a_test_and_show_the_suspect() {
    let text = "twice(X, Y) :- Y is X + 2.\n?- twice(1, Y).\n:- begin_tests(t).\n\
                test(three, Y == 6) :- twice(3, Y).\n:- end_tests(t).\n";
    let (mut client, _folder) = serving(&[]);
    assert_eq!(client.open("case.pl", text), json!([]));
    let lenses = ask(&mut client, "codeLens", "case.pl", 0, 0);
    assert_eq!(each(&lenses, "/command/title"), ["Run query", "Run tests", "Run test"]);
    assert_eq!(client.request("workspace/executeCommand", lenses[0]["command"].clone()), "Y = 3");
    client.request("workspace/executeCommand", lenses[2]["command"].clone());
    let shown = client.wait(|it| it["params"]["diagnostics"][0]["code"] == "test");
    let suspect = &shown["params"]["diagnostics"][1];
    assert_eq!(
        (&suspect["code"], &suspect["range"]["start"]["line"]),
        (&json!("suspect"), &json!(0))
    );
    let version = client.edit("case.pl", 0, [22, 23], "*");
    assert_eq!(client.diagnostics("case.pl", version), json!([]));
}

#[test]
fn a_long_run_blocks_nothing_and_can_be_cancelled() {
    let (mut client, _folder) = serving(&[]);
    client.open("case.pl", "up(N) :- M is N + 1, up(M).\n?- up(0).\n");
    let lenses = ask(&mut client, "codeLens", "case.pl", 0, 0);
    let id = client.start("workspace/executeCommand", lenses[0]["command"].clone());
    assert_eq!(places(&ask(&mut client, "definition", "case.pl", 1, 3)), ["case.pl:0:0"]);
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.wait(|message| message["id"] == id)["error"]["code"], -32800);
}

#[test]
fn a_run_is_not_charged_for_the_atoms_of_earlier_texts() {
    let folder = Folder::with("");
    let mut client =
        LanguageClient::spawn(folder.command(&["lsp", "--max-memory", "2"]), folder.0.path());
    client.initialize();
    client.open("case.pl", "?- length(L, 1).\n\n");
    for count in 0..25 {
        let version =
            client.edit("case.pl", 1, [0, 1 << 20], &format!("{}{count}.", "a".repeat(100_000)));
        client.diagnostics("case.pl", version);
    }
    let lenses = ask(&mut client, "codeLens", "case.pl", 0, 0);
    let answer = client.request("workspace/executeCommand", lenses[0]["command"].clone());
    assert!(answer.as_str().unwrap().starts_with("L = ["), "{answer}");
}

#[test]
fn bad_messages_get_their_error_codes_and_the_server_goes_on() {
    let (mut client, _folder) = serving(&[]);
    for (text, code) in [("{", -32700), ("[1]", -32600), (r#"{"id": 99, "method": 3}"#, -32600)] {
        client.send_text(text);
        client.wait(|message| message["error"]["code"] == code);
    }
    assert_eq!(client.request("no/such", json!({}))["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!({}))["code"], -32602);
    assert_eq!(client.request("textDocument/hover", json!({"position": "here"}))["code"], -32602);
    assert_eq!(ask(&mut client, "hover", "case.pl", 99, 99), Value::Null);
    assert_eq!(places(&ask(&mut client, "definition", "case.pl", 0, 1)), ["case.pl:0:0"]);
}

#[test]
fn the_lifecycle_is_the_specifications() {
    let folder = Folder::with("");
    for shuts_down in [true, false] {
        let mut client =
            LanguageClient::spawn(folder.command(&["lsp", "--stdio"]), folder.0.path());
        assert_eq!(ask(&mut client, "hover", "case.pl", 0, 0)["code"], -32002);
        client.initialize();
        if shuts_down {
            assert_eq!(client.request("shutdown", Value::Null), Value::Null);
            assert_eq!(ask(&mut client, "hover", "case.pl", 0, 0)["code"], -32600);
        }
        let last = client.start("workspace/symbol", json!({"query": ""}));
        client.notify("exit", Value::Null);
        client.wait(|message| message["id"] == last);
        assert_eq!(client.server.wait().unwrap().success(), shuts_down);
    }
}
