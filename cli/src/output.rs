//! Output files. Each is written beside its place and then renamed, so a run that fails leaves
//! no half file and destroys no old one.

use crate::failure::{Exit, Failure};
use crate::host::{Host, STANDARD};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

enum Destination {
    Standard,
    /// A device or a pipe, which a rename would replace.
    Stream(PathBuf),
    /// With symbolic links followed, so that they stay links.
    File(PathBuf),
}

/// Where each kind of output is to go.
pub struct Outputs<K>(Vec<(K, Destination)>);

impl<K: Copy> Outputs<K> {
    /// Finds out, before any long work, whether each output can be written.
    pub fn new<'p>(
        wanted: impl IntoIterator<Item = (K, Option<&'p Path>)>,
        inputs: &[&Path],
    ) -> Result<Self, Failure> {
        let mut taken: Vec<_> = inputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let mut outputs = Self(Vec::new());
        for (kind, path) in wanted {
            let Some(path) = path else { continue };
            let place = destination(path).map_err(|error| unwritable(path, &error))?;
            match &place {
                Destination::Standard if outputs.use_standard_output() => {
                    return Err(Failure::bad_input("only one output can go to standard output"));
                }
                Destination::File(file) if taken.contains(file) => {
                    let fault = "is also an input or another output; choose another name";
                    return Err(Failure::bad_input(format_args!("{} {fault}", path.display())));
                }
                Destination::File(file) => taken.push(file.clone()),
                _ => {}
            }
            outputs.0.push((kind, place));
        }
        Ok(outputs)
    }

    pub fn use_standard_output(&self) -> bool {
        self.0.iter().any(|(_, place)| matches!(place, Destination::Standard))
    }

    /// Writes every output. No file takes its place until all are whole.
    pub fn write(
        &self,
        host: &dyn Host,
        render: impl Fn(K) -> Result<String, Failure>,
    ) -> Result<(), Failure> {
        let mut staged = Vec::new();
        for (kind, place) in &self.0 {
            if let Destination::File(path) = place {
                let file =
                    stage(path, &render(*kind)?).map_err(|error| unwritable(path, &error))?;
                staged.push((file, path));
            }
        }
        for (kind, place) in &self.0 {
            match place {
                Destination::Standard => host.print(render(*kind)?.as_bytes())?,
                Destination::Stream(path) => {
                    fs::write(path, render(*kind)?).map_err(|error| unwritable(path, &error))?;
                }
                Destination::File(_) => {}
            }
        }
        for (file, path) in staged {
            file.persist(path).map_err(|error| unwritable(path, &error.error))?;
        }
        Ok(())
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::new(Exit::Fault, format_args!("cannot write {}: {error}", path.display()))
}

fn destination(path: &Path) -> io::Result<Destination> {
    if path == Path::new(STANDARD) || path == Path::new("/dev/stdout") {
        return Ok(Destination::Standard);
    }
    let file = match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => return Ok(Destination::Stream(path.to_owned())),
        Ok(found) if found.permissions().readonly() => return Err(io::Error::other("read-only")),
        Ok(_) => path.canonicalize()?,
        Err(_) => {
            let name = path.file_name().ok_or(io::ErrorKind::InvalidFilename)?;
            folder(path).canonicalize()?.join(name)
        }
    };
    beside(&file)?;
    Ok(Destination::File(file))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file in the same folder, with the permissions that any new file there would get.
fn beside(path: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| fs::File::create_new(path);
    tempfile::Builder::new().prefix(".slackline-").make_in(folder(path), create)
}

fn stage(path: &Path, content: &str) -> io::Result<NamedTempFile> {
    let mut file = beside(path)?;
    if let Ok(old) = fs::metadata(path) {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(content.as_bytes())?;
    file.as_file().sync_all()?;
    Ok(file)
}
