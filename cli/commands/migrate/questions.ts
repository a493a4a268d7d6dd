// Asks at a terminal whether what is gone has only been renamed.
import readline from "node:readline";
import type { Match } from "../../../schema/migrate/match/match.js";
import { questionsOf } from "../../../schema/migrate/match/questions.js";
import { Failure } from "../../failure.js";
import { printLines, visible } from "../../text.js";

/** Gives the renames that were stated, and those that the user confirms. */
export async function askForRenames(
  stated: readonly string[],
  matchWith: (renames: readonly string[]) => Match,
): Promise<string[]> {
  const renames = [...stated];
  const asked = new Set<string>();
  const terminal = readline.createInterface({ input: process.stdin, output: process.stdout });
  const answers = terminal[Symbol.asyncIterator]();
  try {
    for (;;) {
      // Each answer changes what else is in question.
      const question = questionsOf(matchWith(renames)).find(({ gone }) => !asked.has(gone));
      if (!question) return renames;
      const { gone, candidates } = question;
      const choices = [...candidates.map((name) => `It is now ${name}.`), "It was removed."];
      printLines(
        [`${gone} is no longer in the mapping.`, ...choices.map((text, index) => `  ${index + 1}  ${text}`)].map(
          visible,
        ),
      );
      terminal.setPrompt(`Which is it? [1-${choices.length}] `);
      terminal.prompt();
      const { done, value } = await answers.next();
      if (done) throw new Failure("The question was not answered, so nothing was written.");
      const choice = Number(value) - 1;
      if (choices[choice]) asked.add(gone);
      if (candidates[choice]) renames.push(`${gone}=${candidates[choice]}`);
    }
  } finally {
    terminal.close();
  }
}
