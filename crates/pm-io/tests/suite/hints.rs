//! Every option and command in an error or a note is a hint, which another front end can spell its own way.

use pm_io::message::{Hint, Message};
use pm_io::read::{BasketFile, Document, Error, Form, Options};
use pm_io::write::{self, Format};

fn in_python(message: &Message) -> String {
    message.spelled(|hint| match hint {
        Hint::Option { name, value } => format!("{name}={}", value.unwrap_or("…")),
        Hint::Command(command) => format!("{command}()"),
    })
}

#[track_caller]
fn assert_hint(message: &Message, expected: &str) {
    let text = in_python(message);
    assert!(text.contains(expected) && !text.contains("--") && !text.contains("`pm "), "{text}");
}

#[track_caller]
fn assert_note(messages: &[Message], notes: &[String], expected: &str) {
    assert_eq!(Vec::from_iter(messages.iter().map(Message::to_string)), notes);
    assert_hint(&messages[0], expected);
}

fn document(bytes: impl Into<Vec<u8>>) -> Document {
    Document::from_bytes("input", bytes.into(), Options::default()).unwrap()
}

fn baskets(text: &str) -> Result<BasketFile, Error> {
    BasketFile::from_reader("input", text.as_bytes(), Options::default())
}

#[test]
fn errors_keep_their_hints() {
    let mut as_npy = Options::default();
    as_npy.form = Some(Form::Npy);
    let many_items = serde_json::json!([Vec::from_iter(0..=10_000)]).to_string();
    let cases = [
        (document("1,2\n3,4\n5,6").square_matrix().err(), "header=yes"),
        (document("1,2,3\n2,4,6").square_matrix().err(), "row-names=yes"),
        (document("0,1\n5,6\n7,8").matrix().err(), "header=yes or header=no"),
        (document("id,a,b\n1,5,6\n2,7,8").matrix().err(), "row-names=yes or row-names=no"),
        (document("1,234\t2\n3\t4").matrix().err(), "decimal=comma"),
        (document("1.234;2\n3;4").matrix().err(), "decimal=point"),
        (document("[[1e-400]]").matrix().unwrap().typed(None).err(), "exact=…"),
        (document("1,5\n2,5\n3,5").minors().err(), "decimal=comma"),
        (document("[[1, 2], [3, 4]]").minors().err(), "minors() computes"),
        (document("[[1, 2], [3, 4]]").entropies().err(), "inverse=…"),
        (document(r#"{"log_abs": []}"#).minors().err(), "log=…"),
        (document(r#"{"shard": {}}"#).minors().err(), "merge()"),
        (BasketFile::from_reader("input", &b"1"[..], as_npy).err(), "from=…"),
        (baskets("a;b\na,b\na,b\na,b").err(), "separator=…"),
        (baskets("1|2\n1").err(), "separator=…"),
        (baskets(&many_items).err(), "separator=…"),
        (baskets(",a").err(), "row-names=yes"),
        (baskets("order,item\n1,a\n1,b\n2,a\n3,b").err(), "row-names=no"),
    ];
    for (error, expected) in cases {
        let error = error.expect(expected);
        assert_eq!(error.message().to_string(), error.to_string());
        assert_hint(&error.message(), expected);
    }
}

#[test]
fn notes_keep_their_hints() {
    for (text, expected) in [
        ("0,1\n5,6\n7,8", "header=no"),
        ("id,a,b\n1,5,6\n2,7,8", "row-names=no"),
        ("id,a,b\n1,1,2\n2,1,2\n3,1,2", "row-names=yes"),
    ] {
        let dense = document(text).square_matrix().unwrap();
        assert_note(&dense.messages(), &dense.notes, expected);
        let sparse = document(text).sign_pattern().unwrap();
        assert_note(&sparse.messages(), &sparse.notes, expected);
    }
    let any_shape = document("0,1,2\n4,5,6\n7,8,9").matrix().unwrap();
    assert_note(&any_shape.messages(), &any_shape.notes, "header=yes");
    let minors = document(",0\n0,0.5\n1,2\n2,3").minors().unwrap();
    assert_note(&minors.messages(), &minors.notes, "header=no");
    for (text, expected) in [
        ("a b\nc", "separator=comma"),
        ("a;b, c\nd;a", "separator=…"),
        ("id\n1", "header=no"),
        ("shop\na\nb\na,b", "header=yes"),
    ] {
        let file = baskets(text).unwrap();
        assert_note(&file.messages(), &file.notes, expected);
    }
}

#[test]
fn messages_follow_changes_to_the_notes() {
    let mut input = document("0,1\n5,6\n7,8").square_matrix().unwrap();
    input.notes.insert(0, "Mine, with {--log}.".into());
    assert_eq!(in_python(&input.messages()[0]), "Mine, with {--log}.");
    assert_hint(&input.messages()[1], "header=no");
    input.notes.pop();
    assert_eq!(input.messages().len(), 1);
}

#[test]
fn quoted_input_and_file_names_are_never_hints() {
    let document = Document::from_bytes("{pm merge}", b"1,2\n3,{--log}".into(), Options::default()).unwrap();
    let message = document.matrix().unwrap_err().message();
    assert_eq!(in_python(&message), "{pm merge}, line 2, column 2: expected a number, found `{--log}`");
}

#[test]
fn errors_of_writers_keep_their_hints() {
    let huge = serde_json::json!({"matrix": [["9".repeat(400)]]});
    let error = write::report(&mut Vec::new(), Format::Npy, &huge).unwrap_err();
    assert!(error.to_string().ends_with("pass --log"));
    assert_hint(&write::message(&error), "log=…");
    assert_eq!(in_python(&write::message(&std::io::Error::other("{--log}"))), "{--log}");
}
