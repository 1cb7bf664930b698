// A library that does not load is a fault of the installation, never of a file.
import { BinaryFileError, messageOf } from "../../base/errors";

export class LibraryFailure extends BinaryFileError {}

export async function needLibrary<Library>(loading: Promise<Library>): Promise<Library> {
  try {
    return await loading;
  } catch (error) {
    const [cause] = messageOf(error).split("\n");
    throw new LibraryFailure(`A decoding library did not load (${cause}). Please reinstall.`);
  }
}
