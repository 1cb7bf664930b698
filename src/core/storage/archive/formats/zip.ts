// ZIP: listed from the directory at its end, and read at any place.
import type { ArchiveFormat } from "../common/format";
import { listMembers } from "./zip/listing";
import { openMember } from "./zip/ranges";
import { readWhole } from "./zip/whole";

export const zip: ArchiveFormat = { list: listMembers, readWhole, open: openMember };
