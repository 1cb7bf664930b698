// The program of the detached process that publishes a stage: `publisher.js STAGE`.
import { carryOut, readPlan } from "../core/storage/local/publish";

const stage = process.argv[2];
// A failure ends the process with a status other than 0.
void carryOut(stage, readPlan(stage)!);
