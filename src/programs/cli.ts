// The program of the `binaryfile` command.
import { reportFailure } from "../cli/failure";
import { listenForInterrupts } from "../cli/interrupts";
import { clearProgress, note } from "../cli/output";
import { createProgram } from "../cli/program";
import { asNotes, onWaiting } from "../core/storage/port/waiting";

listenForInterrupts();
onWaiting(asNotes(note));
void createProgram().parseAsync().catch(reportFailure).finally(clearProgress);
