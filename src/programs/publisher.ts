// The program of the detached process that publishes a stage: `publisher.js STAGE`.
import { carryOut, readPlan } from "../core/storage/local/publish";

const stage = process.argv[2];
carryOut(stage, readPlan(stage)!);
