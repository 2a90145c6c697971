//! The flag `--shard`.

use pm_types::Shard;

/// The variables for a rank from 0 and a size. `mpirun` within a Slurm job also has Slurm's
/// set, for the whole job, so those come last.
const LAUNCHERS: [[&str; 2]; 3] = [
    ["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"],
    ["PMI_RANK", "PMI_SIZE"],
    ["SLURM_PROCID", "SLURM_STEP_NUM_TASKS"],
];

#[derive(Debug, clap::Args)]
pub struct ShardFlag {
    /// Do only part K of N, for `pm merge` to join; auto asks srun or mpirun. In -o, {shard} stands for K
    #[arg(long, value_name = "K/N|auto", value_parser = parse)]
    shard: Option<ShardChoice>,
}

#[derive(Clone, Copy, Debug)]
pub struct ShardChoice {
    pub shard: Shard,
    /// All shards run at once, from one command line.
    pub is_launched: bool,
}

impl ShardFlag {
    pub fn choice(&self) -> Option<ShardChoice> {
        self.shard
    }

    pub fn shard(&self) -> Option<Shard> {
        self.shard.map(|choice| choice.shard)
    }
}

fn parse(text: &str) -> Result<ShardChoice, String> {
    let is_launched = text == "auto";
    let given = || {
        let (part, parts) = text.split_once('/')?;
        Shard::new(part.parse().ok()?, parts.parse().ok()?)
    };
    let shard = match is_launched {
        true => from_launcher()?,
        false => given().ok_or("expected auto, or K/N with K from 1 to N, such as 3/8")?,
    };
    Ok(ShardChoice { shard, is_launched })
}

fn from_launcher() -> Result<Shard, String> {
    let set = |names: &[&'static str; 2]| {
        Some((*names, std::env::var(names[0]).ok()?, std::env::var(names[1]).ok()?))
    };
    let ([rank_name, size_name], rank, size) = LAUNCHERS.iter().find_map(set).ok_or(
        "no rank and size are set: start pm with srun or mpirun, or give K/N, as a Slurm array must",
    )?;
    let shard = || Shard::new(rank.parse::<u32>().ok()?.checked_add(1)?, size.parse().ok()?);
    shard().ok_or_else(|| format!("{rank_name}={rank} and {size_name}={size} are no rank and size"))
}
