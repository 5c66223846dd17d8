//! `verify-gtoc8`.

use std::path::PathBuf;

#[derive(clap::Args)]
pub struct VerifyGtoc8 {
    /// The folder of sc1.txt, sc2.txt, sc3.txt and observations.txt
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl VerifyGtoc8 {
    pub fn execute(self) -> anyhow::Result<()> {
        anyhow::bail!("{} cannot be verified yet", self.folder.display())
    }
}
