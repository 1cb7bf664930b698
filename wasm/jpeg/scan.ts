// Walks a scan's blocks in the order of the file, through its restart markers.
import { endBits, loadBits } from "./bits";
import { Component, componentAt, divideUp, isProgressive, unitsAcross, unitsDown } from "./frame";
import { tableAt } from "./huffman";
import { declineUnless } from "./memory";
import { endRun, readProgressiveBlock, setBand } from "./progressive";
import { readSequentialBlock } from "./sequential";

const FIRST_RESTART = 0xd0;
const RESTART_MARKERS = 8;

const members = memory.data(3 * sizeof<usize>(), 16);
let memberCount = 0;

function memberAt(place: i32): Component {
  return load<Component>(members + place * sizeof<usize>());
}

/** Names a scan's components, from the first. */
export function addToScan(place: i32, componentPlace: i32, dcSlot: i32, acSlot: i32): void {
  const component = componentAt(componentPlace);
  component.dcTable = tableAt(dcSlot);
  component.acTable = tableAt(acSlot);
  store<Component>(members + place * sizeof<usize>(), component);
  memberCount = place + 1;
}

/** A unit of a scan of one component is one block. */
function readUnit(unitX: i32, unitY: i32): void {
  for (let place = 0; place < memberCount; place++) {
    const component = memberAt(place);
    const across = memberCount > 1 ? component.across : 1;
    const down = memberCount > 1 ? component.down : 1;
    for (let y = unitY * down; y < (unitY + 1) * down; y++) {
      for (let x = unitX * across; x < (unitX + 1) * across; x++) {
        if (isProgressive) readProgressiveBlock(component, x, y);
        else readSequentialBlock(component, x, y);
      }
    }
  }
}

/** Gives the address of the marker after the data. */
function readInterval(data: usize, firstUnit: i32, endUnit: i32, across: i32): usize {
  const marker = loadBits(data);
  for (let place = 0; place < memberCount; place++) memberAt(place).lastDc = 0;
  for (let unit = firstUnit; unit < endUnit; unit++) readUnit(unit % across, unit / across);
  endBits();
  if (isProgressive) endRun();
  return marker;
}

/** The data must fill the file from `data` to `end`, where a marker is. The other numbers are those of the headers. */
export function readScan(
  data: usize,
  end: usize,
  restartInterval: i32,
  firstTerm: u32,
  lastTerm: u32,
  lowestBit: i32,
  refines: bool,
): void {
  setBand(firstTerm, lastTerm, lowestBit, refines);
  const across = memberCount > 1 ? unitsAcross : divideUp(memberAt(0).width, 8);
  const units = across * (memberCount > 1 ? unitsDown : divideUp(memberAt(0).height, 8));
  const perInterval = restartInterval ? restartInterval : units;
  let marker = readInterval(data, 0, min(perInterval, units), across);
  for (let unit = perInterval, restarts = 0; unit < units; unit += perInterval, restarts++) {
    declineUnless(<i32>load<u8>(marker + 1) == FIRST_RESTART + (restarts % RESTART_MARKERS));
    marker = readInterval(marker + 2, unit, min(unit + perInterval, units), across);
  }
  declineUnless(marker == end);
}
