import { CACHE } from "./cache";
import { COLUMNS } from "./columns";
import { CONFIG } from "./config";
import { CORRECTNESS } from "./correctness";
import { DRIVER } from "./driver";
import { MISTAKES } from "./mistakes";
import { SERIALIZATION } from "./serialization";
import { SHUFFLE } from "./shuffle";
import { STORAGE } from "./storage";
import type { Proofs } from "./proof";

export const PROOFS: Proofs = {
  ...DRIVER,
  ...SERIALIZATION,
  ...SHUFFLE,
  ...STORAGE,
  ...CACHE,
  ...CORRECTNESS,
  ...COLUMNS,
  ...MISTAKES,
  ...CONFIG,
};
