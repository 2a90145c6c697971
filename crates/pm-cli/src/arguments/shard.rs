//! The flag `--shard`.

use pm_types::Shard;

/// The variables that a launcher sets for each task.
struct Launcher {
    /// Counts from 0.
    rank: &'static str,
    size: &'static str,
    /// Set only by `mpirun` itself, and not by Slurm's support for MPI.
    local_rank: Option<&'static str>,
}

/// Slurm comes last: within a Slurm job, `mpirun` starts a daemon on each node through `srun`,
/// and its tasks inherit the rank of that daemon.
const LAUNCHERS: [Launcher; 3] = [
    Launcher {
        rank: "OMPI_COMM_WORLD_RANK",
        size: "OMPI_COMM_WORLD_SIZE",
        local_rank: Some("OMPI_COMM_WORLD_LOCAL_RANK"),
    },
    Launcher { rank: "PMI_RANK", size: "PMI_SIZE", local_rank: Some("MPI_LOCALRANKID") },
    Launcher { rank: "SLURM_PROCID", size: "SLURM_STEP_NUM_TASKS", local_rank: None },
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

fn is_set(name: &str) -> bool {
    std::env::var_os(name).is_some_and(|value| !value.is_empty())
}

impl Launcher {
    /// `None` if its variables are not set.
    fn shard(&self) -> Option<Result<Shard, String>> {
        let (rank, size) = (std::env::var(self.rank).ok()?, std::env::var(self.size).ok()?);
        let shard = || Shard::new(rank.parse::<u32>().ok()?.checked_add(1)?, size.parse().ok()?);
        Some(
            shard()
                .ok_or_else(|| format!("{}={rank} and {}={size} are no rank and size", self.rank, self.size)),
        )
    }

    fn describe(&self, shard: Shard) -> String {
        format!("{}={} with {}={}", self.rank, shard.part() - 1, self.size, shard.parts())
    }

    /// Whether the shard of an `other` launcher that comes later can be that of this one's daemon.
    fn may_run_within(&self, own: Shard, other: &Self, theirs: Shard) -> bool {
        let is_mpirun = self.local_rank.is_some_and(is_set);
        other.local_rank.is_none()
            && (own.parts() == theirs.parts() || (is_mpirun && own.parts() > theirs.parts()))
    }
}

fn from_launcher() -> Result<Shard, String> {
    if is_set("SLURM_ARRAY_TASK_ID") {
        return Err("a Slurm array is running, and its tasks do not know each other; \
            pass --shard \"$SLURM_ARRAY_TASK_ID/N\" for an array from 1 to N"
            .into());
    }
    let mut found = LAUNCHERS.iter().filter_map(|launcher| Some((launcher, launcher.shard()?)));
    let (launcher, shard) =
        found.next().ok_or("no rank and size are set: start pm with srun or mpirun, or give K/N")?;
    let shard = shard?;
    for (other, theirs) in found {
        let theirs = theirs?;
        if theirs != shard && !launcher.may_run_within(shard, other, theirs) {
            return Err(format!(
                "{} disagrees with {}; unset the stale pair, or pass --shard K/N with K the rank plus 1",
                launcher.describe(shard),
                other.describe(theirs)
            ));
        }
    }
    Ok(shard)
}
