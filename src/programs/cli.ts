// The program of the `binaryfile` command.
import { reportFailure } from "../cli/failure";
import { listenForInterrupts } from "../cli/interrupts";
import { clearProgress } from "../cli/output";
import { createProgram } from "../cli/program";

listenForInterrupts();
void createProgram().parseAsync().catch(reportFailure).finally(clearProgress);
