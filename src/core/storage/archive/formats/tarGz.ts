// Either name may hold either content, so `tar` goes by the bytes and reads both.
import type { ArchiveFormat } from "../common/format";
import { tar } from "./tar";

export const tarGz: ArchiveFormat = tar;
