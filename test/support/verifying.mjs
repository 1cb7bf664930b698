import { examineFile } from "../../src/core/media/pictures";

/** What is wrong with a file, if anything. */
export const verifyFile = async (file, type) => (await examineFile(file, type)).problem;
