// What a cell looks like, for finding a file's shape.
import type { Row } from "./csvRows";

export const NUMBER = /^[-+]?\d[\d.,]*$/;
export const FILE_NAME = /[^\s.]\.(?!csv$|tsv$|xlsx?$)[a-z][a-z\d]{1,3}$/i;

export const isComment = (row: Row): boolean => /^(#|\/\/ )/.test(row.cells[0]);
