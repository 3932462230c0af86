//! What `launch` and `restart` ask for.

use std::path::Path;
use std::sync::Arc;

use lh_tools::debug::Launch;

use super::arguments;
use super::sources::Sources;

#[derive(Clone)]
pub(super) struct Configuration {
    pub(super) launch: Launch,
    pub(super) stops_on_entry: bool,
    pub(super) debugs: bool,
    /// The stamps that the buffers' files had when the editor sent their texts.
    stamps: Vec<(Arc<str>, Option<u64>)>,
}

impl Configuration {
    pub(super) fn new(arguments: arguments::Launch, sources: &mut Sources) -> Result<Configuration, String> {
        // The first path to a file becomes its key, and the last its spelling. The program's should be both.
        let key = sources.key(&arguments.program);
        let others = arguments.sources().map(|(path, text)| (sources.adopt(path), text.as_str().into()));
        let own = arguments.source.as_deref().map(|text| (key.clone(), text.into()));
        let launch = Launch {
            buffers: others.chain(own).collect(),
            key: sources.adopt(&arguments.program),
            world: sources.world.clone(),
            folder: arguments.folder.as_deref().and_then(|folder| sources.path(folder)),
            options: arguments.options()?,
            line: arguments.line,
            cell: (arguments.column, arguments.size),
        };
        let stamps = launch.buffers.keys().map(|key| (key.clone(), stamp(&launch, key))).collect();
        let debugs = arguments.no_debug != Some(true);
        Ok(Configuration {
            launch,
            stops_on_entry: debugs && arguments.stop_on_entry == Some(true),
            debugs,
            stamps,
        })
    }

    /// The same for a `restart` that brings no texts. A file that has been saved since is newer than its old buffer.
    pub(super) fn refreshed(mut self) -> Configuration {
        for (key, earlier) in &self.stamps {
            if stamp(&self.launch, key).is_some_and(|now| Some(now) != *earlier) {
                self.launch.buffers.remove(key);
            }
        }
        self
    }
}

fn stamp(launch: &Launch, key: &str) -> Option<u64> {
    launch.world.host.stamp(Path::new(key))
}
