// The shapes of the data that the page's scripts pass to each other. Only the type checker reads this file.

type Cell = string | number | null;

interface Column {
  name: string;
  values: Cell[];
  /** Its numbers are the user's own settings, so they are not rounded. */
  isExact?: boolean;
}
type Table = Column[];

/** A table with every cell already spelled. */
interface SpelledTable {
  headings: string[];
  isText: boolean[];
  rows: string[][];
  isBold: boolean[];
  /** How many of the first columns say which row this is. */
  keyColumns: number;
  /** The rows that are not in `rows`. */
  rowsLeftOff: number;
}

/** Left, top, right and bottom, in CSS pixels. */
type Rectangle = number[];

/** The x and y of one end, and then of the other. */
type Segment = number[];

/** A box in the framework's axes, measured from the low corner of the views. */
interface Extent {
  low: number[];
  high: number[];
  centre: number[];
}

/** A place in the views that is not simply a stope or a piece of ore. */
interface Spot extends Extent {
  words: string;
  /** The two ends of each straight part of a heading. */
  legs?: number[][][];
}

/** Where a row of a table leads. Stopes and pieces count from 0. */
interface Place {
  stope?: number;
  piece?: number;
  spot?: Spot;
}

interface TableOptions {
  /** Called with the row's index when it is picked. `from` is given if the reader wants to be taken to the views. */
  onPick?: (row: number, from?: HTMLElement) => void;
  /** Is given the function that marks a row as picked; -1 marks none. */
  watch?: (mark: (row: number) => void) => void;
  firstRows?: number;
  keyColumns?: number;
}

/** Parallel planes. They lie across `axis`, and are drawn with `u` to the right and `v` up. */
interface Stack {
  axis: number;
  u: number;
  v: number;
  /** The long section has one plane with no `at`, and looks right through. */
  planes: {at?: number; isCutShort?: boolean}[];
}

interface Lettering {
  text: string;
  /** The space that it takes. */
  box: Rectangle;
  /** Read from the bottom up. */
  isUpright?: boolean;
  /** From the thing that it names, if it stands beside that. */
  leader?: Segment;
}

/** What a view draws with, in CSS pixels from the top left. */
interface Pen {
  fontSize: number;
  clear(): void;
  boxes(boxes: Rectangle[], colour: string, isOpaque: boolean): void;
  stroke(segments: Segment[], colour: string, width: number, dash?: number[]): void;
  /** The segments must all run the same way round, but may be in any order. */
  fill(segments: Segment[], colour: string): void;
  fillOutside(segments: Segment[], colour: string): void;
  dot(x: number, y: number, radius: number, colour: string, rim: string, rimWidth: number): void;
  write(lettering: Lettering, colour: string): void;
}

/** A page on its side, less its margins, in millimetres. */
interface Paper {
  name: string;
  cssSize: string;
  width: number;
  height: number;
}

/** One sheet of a plane. */
interface SheetLayout {
  view: FlatView;
  /** 1000 for a scale of 1:1000. */
  ratio: number;
  /** The point of the plane at the middle of the frame. */
  middle: number[];
  /** Those of all the sheets of this plane, in the order of reading. */
  middles: number[][];
}

interface Returns {
  cash: number;
  npv: number;
  rate_of_return: number | null;
  payback_years: number | null;
}

interface UnitCost {
  operating: number;
  all_in: number;
}

interface NamedSum {
  name: string;
  cost: number;
}

/** What the cash flow reads of summary.json. schemas/summary.schema.json describes it. */
interface PlanSummary {
  method: string;
  value: number;
  units: {mass: string; length: string};
  job: Record<string, any>;
  access?: {cost: number; net_value: number; ore?: {value: number; value_taken_from_stopes: number}};
  plan: {
    npv: number;
    cash: number;
    value_of_tasks: number;
    value_left_out: number;
    stopes_mined: {count: number; tonnes: number; volume: number};
  };
  accounts: {
    last_period: number;
    periods_a_year: number;
    discount_rate: number;
    totals: Record<string, number>;
    before_tax: Returns;
    after_tax: Returns;
    tonnes_milled: number;
    cost_per_tonne: UnitCost | null;
    metals: Record<string, {recovered: number; unit: string; price: number; revenue: number; cost: UnitCost | null}>;
    rate: number | null;
    yearly: NamedSum[];
    capital: NamedSum[];
  };
}

/** Both coordinates run from 0 to 1. */
interface SurfacePoint {
  u: number;
  v: number;
  height: number;
}

interface HillPoint {
  cutoff: number;
  rate: number;
}

interface PricedHillPoint extends HillPoint {
  /** As a share of the job's own. */
  price: number;
}

interface HillCase extends HillPoint {
  npv: number;
  isRough: boolean;
  isBreakEven: boolean;
  isCutShort: boolean;
}

/** What the page reads of `strategy` and `risk` in summary.json. */
interface StrategySummary extends HillPoint {
  field: string | null;
  low_price: PricedHillPoint | null;
  high_price: PricedHillPoint | null;
  findings: string[];
}

interface RiskSummary {
  simulations: number;
  npv: Record<string, number>;
  loss_chance: number;
}
