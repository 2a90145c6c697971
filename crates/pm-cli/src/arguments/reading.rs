//! The flags that settle how a file is read.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use pm_io::read::{BasketFile, Document, Form, Options};

use crate::failure::Failure;

#[derive(Debug, Args)]
#[command(next_help_heading = "Input (detected from the content unless given)", next_display_order = 100)]
pub struct Reading {
    /// The form of the file
    #[arg(long, value_enum, value_name = "FORM")]
    from: Option<FormName>,
    /// The separator of a table's cells
    #[arg(long, value_enum)]
    separator: Option<Separator>,
    /// The decimal mark in a table
    #[arg(long, value_enum, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// Whether a table's first row holds names
    #[arg(long, value_enum, value_name = "ANSWER")]
    header: Option<YesOrNo>,
    /// Whether a table's first column holds names
    #[arg(long, value_enum, value_name = "ANSWER")]
    row_names: Option<YesOrNo>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FormName {
    Json,
    #[value(alias = "csv", alias = "tsv")]
    Table,
    #[value(alias = "matrix-market")]
    Mtx,
    Signs,
    #[value(aliases = ["matlab", "numpy", "mathematica", "r"])]
    Pasted,
    Npy,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
#[repr(u8)]
enum Separator {
    Comma = b',',
    Semicolon = b';',
    Tab = b'\t',
    Space = b' ',
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum YesOrNo {
    Yes,
    No,
}

impl From<FormName> for Form {
    fn from(name: FormName) -> Self {
        match name {
            FormName::Json => Self::Json,
            FormName::Table => Self::Table,
            FormName::Signs => Self::Signs,
            FormName::Pasted => Self::Pasted,
            FormName::Npy => Self::Npy,
            FormName::Mtx => Self::MatrixMarket,
        }
    }
}

impl Reading {
    pub fn open(&self, path: &Path) -> Result<Document, Failure> {
        let mut options = Options::default();
        options.form = self.from.map(Form::from);
        options.separator = self.separator.map(|separator| separator as u8);
        options.decimal_comma = self.decimal.map(|mark| mark == DecimalMark::Comma);
        options.header = self.header.map(|answer| answer == YesOrNo::Yes);
        options.row_names = self.row_names.map(|answer| answer == YesOrNo::Yes);
        Ok(Document::open(path, options)?)
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Baskets (detected from the content unless given)", next_display_order = 100)]
pub struct BasketReading {
    /// The form of the file; a table has a basket on each line
    #[arg(long, value_enum, value_name = "FORM")]
    from: Option<BasketForm>,
    /// The separator of the items
    #[arg(long, value_enum)]
    separator: Option<Separator>,
    /// Whether the first line is a header, and not a basket
    #[arg(long, value_enum, value_name = "ANSWER")]
    header: Option<YesOrNo>,
    /// Whether the first column names the baskets, and holds no items
    #[arg(long, value_enum, value_name = "ANSWER")]
    row_names: Option<YesOrNo>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum BasketForm {
    Json,
    #[value(alias = "csv", alias = "tsv")]
    Table,
}

impl BasketReading {
    pub fn open(&self, path: &Path) -> Result<BasketFile, Failure> {
        let mut options = Options::default();
        options.form = self.from.map(|form| if form == BasketForm::Json { Form::Json } else { Form::Table });
        options.separator = self.separator.map(|separator| separator as u8);
        options.header = self.header.map(|answer| answer == YesOrNo::Yes);
        options.row_names = self.row_names.map(|answer| answer == YesOrNo::Yes);
        Ok(BasketFile::open(path, options)?)
    }
}

#[derive(Debug, Args)]
pub struct Source {
    /// The input; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Source {
    pub fn open(&self) -> Result<Document, Failure> {
        self.reading.open(&self.file)
    }
}
