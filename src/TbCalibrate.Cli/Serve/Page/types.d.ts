// What the server sends, as Views.cs and ReadingView.cs write it.

interface OptionValue {
  key: string;
  value: string | null;
}

interface Phrase {
  text: string;
  options?: OptionValue[] | null;
  isComplete?: boolean;
}

interface OptionView {
  key: string;
  flag: string;
  form: "Switch" | "Word" | "Number" | "Span" | "List" | "CommaList" | "Table" | "Choices";
  shape: string;
  description: string;
}

interface About {
  options: OptionView[];
  limits: string;
  mostBytes: number;
}

interface Product {
  page: string;
  command: string;
  files: string[];
  warnings: Phrase[][];
  isComplete: boolean;
  hasParameters: boolean;
}

interface Work {
  progress: { stage: string; done: number; total: number } | null;
  product: Product | null;
  error: Phrase[] | null;
}

type Source = "Table" | "ProblemFile" | "ParameterFile" | "Claims";

interface Choices {
  source: Source;
  model: string;
  file: string;
  options: OptionValue[];
  view: View | null;
}

interface Job {
  id: string;
  files: { name: string; bytes: number }[];
  choices: Choices;
  run: Work | null;
  plan: Work | null;
}

interface Role {
  role: string;
  column: string | null;
  isGuessed: boolean;
  unit: string | null;
  isUnitGuessed: boolean;
  units: string[];
}

interface Row {
  line: number;
  cells: string[];
}

interface Table {
  headers: string[];
  roles: Role[];
  alsoRead: string[];
  firstRows: Row[];
  skippedRows: { row: Row; reasons: { reason: string; sets: string[] }[] }[];
  values: Record<string, string[] | undefined>;
}

interface DataSet {
  name: string;
  rows: number;
  leftOut: { reason: string; rows: number; lines: number[]; isLoss: boolean }[];
  notes: string[];
}

interface Reading {
  sets: DataSet[];
  table: Table | null;
  warnings: Phrase[][];
  error: Phrase[] | null;
}

interface PlanItem {
  name: string;
  label: string;
  unit: string;
  isShare: boolean;
  value: number;
}

interface PlanMenu {
  activities: PlanItem[];
  prices: PlanItem[];
  firstYear: number | null;
}

// The page's own.

type Step = "start" | "check" | "report" | "plan";

/** What the server keeps for the page across a reload. */
interface View {
  kind: string;
  step: Step;
  /** The file that is an example, and its credit. */
  example: { file: string; credit: string } | null;
  plan: PlanForm | null;
}

interface Kind {
  id: string;
  title: string;
  needs: string;
  source: Source;
  model: string;
  example?: { file: string; credit: string; options?: OptionValue[] };
}

interface Price {
  value: string;
  low: string;
  high: string;
}

interface Plan {
  name: string;
  set: { name: string; value: string }[];
}

/** Numbers are as they were typed, and shares are percentages. */
interface PlanForm {
  plans: Plan[];
  from: string;
  over: string;
  to: string;
  discount: string;
  threshold: string;
  currency: string;
  prices: Record<string, Price>;
  isIllustrative: boolean;
  /** A file that takes the form's place. */
  text: string | null;
}
