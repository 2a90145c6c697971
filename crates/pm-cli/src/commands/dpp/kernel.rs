//! Kernels in and out, and `pm dpp convert`.

use std::path::{Path, PathBuf};

use ndarray::ArrayView2;
use pm_dpp::{Error, LikelihoodKernel, MarginalKernel, Preparer, Process, Tolerance};
use pm_io::read::{Arithmetic, Document, KernelKind, MatrixInput};
use pm_io::write::{Rows, svg};
use schemars::JsonSchema;
use serde::Serialize;

use crate::arguments::{Source, tolerance};
use crate::commands::schema::{Shape, shape};
use crate::context::{Context, Remarks};
use crate::failure::{Answer, Failure};

pub const SHAPES: &[Shape] = &[("dpp convert", shape::<KernelReport>)];

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum KindName {
    /// K: its minors are the chances that a basket holds a set
    Marginal,
    /// L: its minors are in proportion to the chances of exactly each set
    Likelihood,
}

impl From<KindName> for KernelKind {
    fn from(name: KindName) -> Self {
        match name {
            KindName::Marginal => Self::Marginal,
            KindName::Likelihood => Self::Likelihood,
        }
    }
}

#[derive(Debug, clap::Args)]
pub struct KernelFlags {
    /// Which kernel the file holds, if it has no key `kernel`
    #[arg(long, value_enum, value_name = "KIND")]
    kernel: Option<KindName>,
    /// Clip eigenvalues that are out of range by this much, as for entries with few digits [default: 1e-12]
    #[arg(long, value_name = "T", value_parser = tolerance)]
    tol: Option<Tolerance>,
    /// Draw the kernel as a heat map
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

pub enum Kernel {
    Marginal(MarginalKernel),
    Likelihood(LikelihoodKernel),
}

#[derive(Serialize, JsonSchema)]
pub struct KernelReport {
    matrix: Rows,
    kernel: KernelKind,
    arithmetic: Arithmetic,
}

impl Kernel {
    fn parts(&self) -> (ArrayView2<'_, f64>, KernelKind) {
        match self {
            Self::Marginal(k) => (k.matrix(), KernelKind::Marginal),
            Self::Likelihood(l) => (l.matrix(), KernelKind::Likelihood),
        }
    }

    pub fn report(&self) -> KernelReport {
        let (matrix, kernel) = self.parts();
        KernelReport { matrix: Rows::of(&matrix), kernel, arithmetic: Arithmetic::Float }
    }

    pub fn draw(&self, path: Option<&Path>, remarks: &Remarks, context: &Context) -> Result<(), Failure> {
        let (matrix, kind) = self.parts();
        let title = if kind == KernelKind::Marginal { "Marginal kernel K" } else { "Likelihood kernel L" };
        context.draw(path, |out| svg::heat_map(out, title, &matrix, remarks.labels.as_deref()))
    }
}

impl KernelFlags {
    fn preparer(&self, context: &Context) -> Preparer {
        Preparer::new().tolerance(self.tol.unwrap_or(Tolerance::ROUNDING)).monitor(context.monitor())
    }

    fn read(
        &self,
        document: &Document,
        input: MatrixInput,
        preparer: &Preparer,
    ) -> Result<(Kernel, Remarks), Failure> {
        let refused = |cause: &str| Failure::refused(format!("{}: {cause}", document.name()));
        let kind = match (document.kernel_kind()?, self.kernel.map(KernelKind::from)) {
            (Some(stated), Some(flagged)) if stated != flagged => {
                return Err(refused("its key `kernel` contradicts --kernel; `pm dpp convert` changes one kind into the other"));
            }
            (stated, flagged) => stated.or(flagged).ok_or_else(|| {
                refused("it does not say whether this is the kernel K or L; pass --kernel marginal or --kernel likelihood, or add the key `kernel`")
            })?,
        };
        let a = input.real()?;
        let mut remarks = Remarks::of(&input);
        let kernel = match kind {
            KernelKind::Marginal => {
                preparer.marginal(&a).inspect(|k| remarks.add(k.notes())).map(Kernel::Marginal)
            }
            KernelKind::Likelihood => {
                preparer.likelihood(&a).inspect(|l| remarks.add(l.notes())).map(Kernel::Likelihood)
            }
        };
        let explained = |error: Error| {
            let advice = match error {
                Error::Cancelled(_) => return Failure::TimeLimit,
                Error::NegativeEigenvalue { eigenvalue: -0.01.., .. }
                | Error::EigenvalueAboveOne { eigenvalue: ..1.01, .. } => {
                    "; if the entries are rounded, pass --tol"
                }
                Error::EigenvalueAboveOne { .. } => "; is it a likelihood kernel?",
                _ => "",
            };
            refused(&format!("{error}{advice}"))
        };
        Ok((kernel.map_err(explained)?, remarks))
    }

    pub fn process(&self, document: &Document, context: &Context) -> Result<(Process, Remarks), Failure> {
        self.process_of(document, document.square_matrix()?, context)
    }

    /// The same, for a caller that has read the matrix of `document` already.
    pub fn process_of(
        &self,
        document: &Document,
        input: MatrixInput,
        context: &Context,
    ) -> Result<(Process, Remarks), Failure> {
        let preparer = self.preparer(context);
        let (kernel, remarks) = self.read(document, input, &preparer)?;
        kernel.draw(self.svg.as_deref(), &remarks, context)?;
        let process = match &kernel {
            Kernel::Marginal(k) => preparer.process_of_marginal(k)?,
            Kernel::Likelihood(l) => preparer.process_of_likelihood(l)?,
        };
        Ok((process, remarks))
    }
}

/// Turn a marginal kernel K into a likelihood kernel L, or back
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  echo '[[2,1],[1,2]]' | pm dpp convert --kernel likelihood --to marginal")]
pub struct ConvertArguments {
    /// The kind of the result
    #[arg(long, value_enum, value_name = "KIND")]
    to: KindName,
    #[command(flatten)]
    kernel: KernelFlags,
    #[command(flatten)]
    source: Source,
}

impl ConvertArguments {
    pub fn run(self, context: Context) -> Result<Answer, Failure> {
        let preparer = self.kernel.preparer(&context);
        let (kernel, remarks) = {
            let document = self.source.open()?;
            self.kernel.read(&document, document.square_matrix()?, &preparer)?
        };
        let converted = match (kernel, self.to) {
            (Kernel::Marginal(k), KindName::Likelihood) => Kernel::Likelihood(preparer.to_likelihood(&k)?),
            (Kernel::Likelihood(l), KindName::Marginal) => Kernel::Marginal(preparer.to_marginal(&l)?),
            (same, _) => same,
        };
        converted.draw(self.kernel.svg.as_deref(), &remarks, &context)?;
        context.report(converted.report(), &remarks, Answer::Yes)
    }
}
