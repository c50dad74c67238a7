//! `tsld dap`, driven through its protocol.

mod client;

use serde_json::{Value, json};

use self::client::Client;

const TOTAL: &str = "total([], 0).\ntotal([X|Xs], T) :-\n    total(Xs, S),\n    T is S + X.\n";

fn total(list: &str) -> Client {
    Client::launch(TOTAL, json!({"query": format!("total({list}, T)")}))
}

fn pairs(variables: &[Value]) -> Vec<String> {
    let text = |it: &Value, key: &str| it[key].as_str().unwrap().to_string();
    variables.iter().map(|it| format!("{}={}", text(it, "name"), text(it, "value"))).collect()
}

#[test]
fn breakpoints_stop_in_both_directions() {
    let mut client = total("[5,7]");
    assert_eq!(client.break_at(json!([{"line": 4}]))[0]["verified"], true);
    assert_eq!(client.stop_after("configurationDone"), "breakpoint 4 7");
    assert_eq!(client.stop_after("continue"), "breakpoint 4 5");
    assert_eq!(client.stop_after("reverseContinue"), "breakpoint 4 7");
    assert_eq!(client.go("reverseContinue"), "entry");
    client.break_at(json!([]));
    assert_eq!(client.go("continue"), "terminated");
    assert_eq!(client.console, "T = 12\ntrue: 1 answer\n");
    assert_eq!(client.event("exited")["exitCode"], 0);
}

#[test]
fn steps_go_in_over_out_and_back() {
    let mut client =
        Client::launch(TOTAL, json!({"query": "total([5,7,9], T)", "stopOnEntry": true}));
    assert_eq!(client.go("configurationDone"), "entry");
    let source = client.frames()[0]["source"].take();
    assert_eq!(
        client.ask("source", json!({"source": source}))["content"].as_str().unwrap().trim(),
        "total([5,7,9], T)"
    );
    assert_eq!(client.stop_after("stepIn"), "step 3 5");
    assert_eq!(client.stop_after("next"), "step 4 5");
    assert_eq!(client.stop_after("stepBack"), "step 3 5");
    assert_eq!(client.stop_after("stepIn"), "step 3 7");
    assert_eq!(client.stop_after("stepOut"), "step 4 5");
    assert_eq!(client.go("next"), "step");
    assert_eq!(pairs(&client.scope("Variables")), ["T=21"]);
    assert_eq!(client.go("next"), "terminated");
}

#[test]
fn a_line_without_a_goal_stops_at_a_head() {
    let program =
        "% colours\ncolour(red).\ncolour(green).\npick(X) :-\n    colour(X),\n    X \\== red.\n";
    let mut client = Client::launch(program, json!({"query": "pick(C)"}));
    let set = client.break_at(json!([{"line": 1}, {"line": 6}, {"line": 70}]));
    assert_eq!((&set[0]["line"], &set[2]["verified"]), (&json!(2), &json!(false)));
    assert_eq!(client.go("configurationDone"), "breakpoint");
    let frames = client.frames();
    assert_eq!(
        json!([frames[0]["name"], frames[0]["line"], frames[1]["line"]]),
        json!(["colour(red)", 2, 5])
    );
    assert_eq!(client.stop_after("continue"), "breakpoint 6 red");
    assert_eq!(pairs(&client.scope("Choice points")).len(), 1);
    assert_eq!(client.go("reverseContinue"), "breakpoint");
    assert_eq!(client.frames()[0]["line"], 2);
}

#[test]
fn a_breakpoint_stops_inside_findall() {
    let program =
        "big(L) :-\n    findall(X,\n        ( member(X, [1,2]),\n          X > 1 ), L).\n";
    let mut client = Client::launch(program, json!({"query": "big(L)"}));
    client.break_at(json!([{"line": 4}]));
    assert_eq!(client.stop_after("configurationDone"), "breakpoint 4 1");
    assert_eq!(client.stop_after("continue"), "breakpoint 4 2");
}

#[test]
fn conditions_and_hit_counts_choose_the_stops() {
    let mut client = total("[1,2,3,4,5,6]");
    client.break_at(json!([{"line": 3, "condition": "X mod 2 =:= 0", "hitCondition": ">=2"}]));
    assert_eq!(client.stop_after("configurationDone"), "breakpoint 3 4");
    assert_eq!(client.stop_after("continue"), "breakpoint 3 6");
    assert_eq!(client.stop_after("reverseContinue"), "breakpoint 3 4");
    assert_eq!(client.go("reverseContinue"), "entry");
    assert_eq!(
        client.break_at(json!([{"line": 3, "hitCondition": "often"}]))[0]["verified"],
        false
    );
    let wanted = json!([{"name": "total/2", "condition": "A1 == [6]"}, {"name": "absent/1"}]);
    let set = client.ask("setFunctionBreakpoints", json!({"breakpoints": wanted}));
    assert_eq!(set["breakpoints"][1]["verified"], false);
    assert_eq!(client.stop_after("continue"), "function breakpoint 3 5");
    client.break_at(json!([{"line": 4, "condition": "X >"}]));
    assert_eq!(client.stop_after("continue"), "breakpoint 4 6");
    assert!(client.console.contains("condition could not be tested"));
}

#[test]
fn filters_stop_at_exceptions_and_wrong_steps() {
    let program = "n(1).\nn(a).\ngo :-\n    catch(throw(oops), _, true),\n    n(a).\n";
    let mut client = Client::launch(program, json!({"query": "go"}));
    client.ask("setExceptionBreakpoints", json!({"filters": ["raised", "wrong"]}));
    for (command, name, line) in [("configurationDone", "exception", 4), ("continue", "wrong", 5)] {
        assert_eq!(client.go(command), "exception");
        assert_eq!(client.ask("exceptionInfo", json!({}))["exceptionId"], name);
        assert_eq!(client.frames()[0]["line"], line);
    }
}

#[test]
fn terms_unfold_and_references_end_with_the_stop() {
    let program = ":- use_module(library(clpfd)).\ngo(P, L, N) :-\n    N #> 3, numlist(1, 300, L),\n    P = P.\n";
    let mut client = Client::launch(program, json!({"query": "go(f(a, [1,2]), _, _)"}));
    client.break_at(json!([{"line": 4}]));
    client.go("configurationDone");
    let variables = client.scope("Variables");
    let parts = client.unfold(&variables[0]);
    assert_eq!(
        (pairs(&parts), &parts[1]["type"]),
        (vec!["1=a".into(), "2=[1,2]".into()], &json!("list(int)"))
    );
    assert_eq!(variables[1]["indexedVariables"], 300);
    let page = json!({"variablesReference": variables[1]["variablesReference"], "filter": "indexed", "start": 200, "count": 1});
    assert_eq!(client.ask("variables", page.clone())["variables"][0]["value"], "201");
    assert!(pairs(&client.scope("Constraints"))[0].ends_with("in 4..sup"));
    assert_eq!(client.evaluate("N #< 5"), "N = 4");
    client.go("stepBack");
    client.scope("Variables");
    assert!(client.refusal("variables", page).contains("reference"));
}

#[test]
fn the_console_sees_the_present_and_changes_nothing() {
    let program = ":- dynamic seen/1.\ngo(X, Y) :-\n    assertz(seen(X)),\n    write(hello),\n    assertz(seen(2)),\n    findall(S, seen(S), Y).\n";
    let mut client = Client::launch(program, json!({"query": "go(1, Y)"}));
    client.break_at(json!([{"line": 4}, {"line": 6}]));
    client.go("configurationDone");
    assert_eq!(client.evaluate("Y is X + 1, assertz(seen(9))"), "Y = 2");
    client.go("continue");
    assert_eq!(client.evaluate("seen(Z)"), "Z = 1 ;\nZ = 2");
    client.go("reverseContinue");
    assert_eq!(client.evaluate("seen(Z)"), "Z = 1");
    let database = client.scope("Database");
    assert_eq!(pairs(&client.unfold(&database[0])), ["1=seen(1)"]);
    assert!(client.refusal("evaluate", json!({"expression": "repeat, fail, ("})).len() > 5);
    client.break_at(json!([]));
    assert_eq!(client.go("continue"), "terminated");
    assert_eq!(client.console, "hello\nY = [1,2]\ntrue: 1 answer\n");
}

#[test]
fn the_console_gives_the_program_its_input() {
    let mut client = Client::launch("", json!({"query": "read(X), read(Y)"}));
    assert_eq!(client.go("configurationDone"), "pause");
    client.evaluate("f(a)");
    client.event("stopped");
    client.evaluate("end_of_file");
    client.event("terminated");
    assert!(client.console.contains("X = f(a), Y = end_of_file"), "{}", client.console);
}

#[test]
fn a_query_without_an_answer_stops_at_its_diagnosis() {
    let mut client = total("[a]");
    assert_eq!(client.stop_after("configurationDone"), "exception 4 a");
    assert!(client.console.contains("case.pl:4"), "{}", client.console);
    assert_eq!(client.stop_after("stepBack"), "step 4 a");
    assert_eq!(client.go("continue"), "exception");
    assert_eq!(client.go("continue"), "terminated");
    assert_eq!(client.event("exited")["exitCode"], 3);
}

#[test]
fn endless_runs_can_be_paused_and_ended() {
    let mut client = Client::launch(
        "loop(X) :-\n    Y is X + 1,\n    loop(Y).\n",
        json!({"query": "write(on), loop(0)"}),
    );
    client.ask("configurationDone", json!({}));
    client.event("output");
    assert_eq!(client.refusal("stackTrace", json!({"threadId": 1})), "notStopped");
    assert_eq!(client.go("pause"), "pause");
    assert_eq!(client.go("terminate"), "terminated");
    client.ask("disconnect", json!({}));
    assert!(client.child.wait().unwrap().success());

    let mut client = Client::launch("", json!({"query": "between(1, inf, X)"}));
    assert_eq!(client.stop_after("configurationDone"), "step 1 10");
}

#[test]
fn breakpoints_may_come_first_and_count_from_zero_in_utf16() {
    let mut client = Client::new("go(X) :-\r\n    X = '\u{1F600}', atom(X).\r\n");
    client.ask("initialize", json!({"linesStartAt1": false, "columnsStartAt1": false}));
    client.event("initialized");
    assert_eq!(client.break_at(json!([{"line": 1, "column": 14}]))[0]["verified"], false);
    client.ask("configurationDone", json!({}));
    client.ask("launch", json!({"program": ["case.pl"], "query": "go(_)"}));
    assert_eq!(client.event("breakpoint")["breakpoint"]["verified"], true);
    client.event("stopped");
    let frame = client.frames()[0].take();
    assert_eq!(json!([frame["line"], frame["column"], frame["endColumn"]]), json!([1, 14, 21]));
}

#[test]
fn bad_requests_are_refused_and_the_adapter_goes_on() {
    let mut client = Client::new("p(.\n");
    client.write("noise\r\nContent-Length: many\r\n\r\nContent-Length: 5\r\n\r\n{\"a\":Content-Length: 2\r\n\r\n[]");
    assert!(client.refusal("dance", json!({})).contains("dance"));
    assert!(client.refusal("next", Value::Null).contains("launched"));
    assert!(client.refusal("setBreakpoints", json!({"source": 3})).contains("bad arguments"));
    assert!(client.refusal("launch", json!({"program": 3})).contains("program"));
    assert!(
        client
            .refusal("launch", json!({"program": "absent.pl", "query": "p"}))
            .contains("absent.pl")
    );
    assert!(
        client.refusal("launch", json!({"program": "case.pl", "query": "p"})).contains("case.pl:1")
    );
    assert!(client.refusal("launch", json!({"program": [], "types": "loose"})).contains("loose"));
    client.ask("launch", json!({"program": [], "query": "true"}));
    assert_eq!(client.go("configurationDone"), "terminated");
    drop(client.child.stdin.take());
    assert!(client.child.wait().unwrap().success());
}
