//! Loads imports from the open buffers first and the host's files second, and remembers what it looked at.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lh_syntax::{Loader, Source};
use lh_tools::files::World;

/// An import that a check followed, whether or not it found a file.
pub(crate) struct Input {
    pub(crate) key: Arc<str>,
    importer: String,
    path: String,
    found: (Option<u64>, PathBuf),
}

impl Input {
    pub(crate) fn has_changed_on_disk(&self, world: &World) -> bool {
        look_up(world, &self.importer, &self.path) != self.found
    }
}

/// The stamp and the real path of what an import means.
fn look_up(world: &World, importer: &str, path: &str) -> (Option<u64>, PathBuf) {
    let target = world.resolve(importer, path);
    (world.host.stamp(&target), target)
}

pub(super) struct Imports<'a> {
    pub(super) world: World,
    /// The text that the editor has for a key.
    pub(super) buffer: &'a dyn Fn(&str) -> Option<Source>,
    pub(super) home: Option<&'a Path>,
    pub(super) inputs: Vec<Input>,
}

impl Loader for Imports<'_> {
    fn load(&mut self, importer: &str, path: &str) -> Result<Source, String> {
        let importer = start_of_imports(importer, self.home)
            .ok_or_else(|| format!("cannot import `{path}`: this buffer is in no folder\nSave it first."))?;
        let (key, found) = (self.world.key_of_import(&importer, path), look_up(&self.world, &importer, path));
        let source = (self.buffer)(&key).map_or_else(|| self.world.load(&importer, path), Ok);
        self.inputs.push(Input { key, importer, path: path.into(), found });
        source
    }
}

/// The path that a file's imports are relative to. A buffer without a file counts as being in `home`.
pub(crate) fn start_of_imports(key: &str, home: Option<&Path>) -> Option<String> {
    match Path::new(key).has_root() {
        true => Some(key.into()),
        false => Some(home?.join("untitled").to_string_lossy().into()),
    }
}
