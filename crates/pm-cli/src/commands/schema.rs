//! `pm schema`.

use std::io::Write;

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::{Value, json};

use crate::context::{Context, Remarked};
use crate::failure::{Answer, Failure};

/// A command, and one of the shapes that its result can have.
pub type Shape = (&'static str, fn(&mut SchemaGenerator) -> Schema);

pub fn shape<R: JsonSchema>(generator: &mut SchemaGenerator) -> Schema {
    Remarked::<R>::json_schema(generator)
}

/// Give the JSON Schema of a command's result
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  pm schema minors\n  pm schema dpp learn")]
pub struct Arguments {
    /// The command, as it is typed after pm
    #[arg(required = true)]
    command: Vec<String>,
}

impl Arguments {
    pub fn run(self, mut context: Context) -> Result<Answer, Failure> {
        if context.format != pm_io::write::Format::Json {
            return Err(Failure::refused("a schema is JSON; leave out --format"));
        }
        let asked = match &self.command[..] {
            [check, class] if check == "check" && super::check::is_class(class) => check.clone(),
            words => words.join(" "),
        };
        let starts_with = |long: &str, short: &str| format!("{long} ").starts_with(&format!("{short} "));
        let mut generator = SchemaSettings::draft2020_12().for_serialize().into_generator();
        let meant = super::shapes().filter(|(command, _)| starts_with(command, &asked));
        let shapes: Vec<Schema> = meant.map(|(_, describe)| describe(&mut generator)).collect();
        if shapes.is_empty() {
            let known: std::collections::BTreeSet<&str> =
                super::shapes().map(|&(command, _)| command).collect();
            let known = Vec::from_iter(known).join(", ");
            return Err(Failure::refused(format!("`pm {asked}` has no JSON result; these do: {known}")));
        }
        let mut schema = json!({
            "$schema": generator.settings().meta_schema,
            "title": format!("pm {asked}"),
            "description": "Later releases may add keys, and values of `method`.",
        });
        match &shapes[..] {
            [only] => only
                .as_object()
                .into_iter()
                .flatten()
                .filter(|(key, _)| *key != "description")
                .for_each(|(key, value)| schema[key] = value.clone()),
            _ => schema["anyOf"] = json!(shapes),
        }
        schema["$defs"] = Value::Object(generator.take_definitions(true));
        context.write(|out| writeln!(out, "{schema:#}"))?;
        context.finish(&Default::default()).map(|()| Answer::Yes)
    }
}
