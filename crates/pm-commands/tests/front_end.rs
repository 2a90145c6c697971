//! What a front end other than the tool relies on. The tool's own tests cover each command.

use pm_commands::check::{ClassName, Options, WitnessReport, check};
use pm_commands::dpp::{Kernel, KernelOptions};
use pm_commands::value::Indices;
use pm_commands::{Answer, Error, Hint, Message, Monitor};
use pm_io::read::Document;

fn document(text: &str) -> Document {
    Document::from_bytes("{--input}", text.into(), Default::default()).unwrap()
}

fn with_keywords(message: &Message) -> String {
    message.spelled(|hint| match hint {
        Hint::Option { name, value } => format!("{name}={}", value.unwrap_or("…")),
        Hint::Command(command) => format!("{command}()"),
    })
}

#[test]
fn indices_count_from_zero_until_they_are_serialized() {
    let report = check(document("1,0\n0,-1\n"), &Options::new(ClassName::P), &Monitor::default()).unwrap();
    assert_eq!(report.answer, Answer::No);
    let Some(WitnessReport::Minor { rows, .. }) = &report.result.witness else { panic!("{report:?}") };
    assert_eq!(*rows, Indices(vec![1]));
    assert_eq!(serde_json::to_value(&report).unwrap()["witness"]["rows"], serde_json::json!([2]));
}

#[test]
fn a_front_end_spells_the_hints_and_not_the_name_of_the_input() {
    let read = Kernel::read(document("1,0\n0,1\n"), KernelOptions::default(), &Monitor::default());
    let Err(Error::Refused(message)) = read else { panic!("a kernel of no stated kind was read") };
    let spelled = with_keywords(&message);
    assert!(spelled.starts_with("{--input}: ") && spelled.contains("pass kernel=marginal or"), "{spelled}");
    assert!(message.to_string().contains("pass --kernel marginal or"));
}

#[test]
fn the_hints_of_a_reader_reach_the_front_end() {
    let ambiguous = document("1,234\t2,345\n3,456\t4,567\n");
    let checked = check(ambiguous, &Options::new(ClassName::P), &Monitor::default());
    let Err(Error::Refused(message)) = checked else { panic!("{checked:?}") };
    assert!(with_keywords(&message).contains("decimal=comma"), "{message}");
}
