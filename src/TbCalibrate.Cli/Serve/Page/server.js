/** What the server said was wrong. */
export class Refusal extends Error {
  /**
   * @param {Phrase[]} phrases
   * @param {number} [status]
   */
  constructor(phrases, status) {
    super(phrases.map((phrase) => phrase.text).join(""));
    this.phrases = phrases;
    this.status = status;
  }
}

const GONE = "TbCalibrate does not answer. If its window was closed, start it again and use the page that it opens.";

/**
 * Paths are relative to the page, whose address holds the secret.
 * @param {string} method
 * @param {string} path
 * @param {BodyInit} [body]
 */
export async function send(method, path, body) {
  const response = await fetch(path, { method, body }).catch(() => null);
  if (response === null || response.status === 403) throw new Refusal([{ text: GONE }]);
  if (!response.ok) throw new Refusal((await response.json()).error, response.status);
  return response;
}

/**
 * @template Answer
 * @param {string} method
 * @param {string} path
 * @param {BodyInit} [body]
 * @returns {Promise<Answer>}
 */
export async function ask(method, path, body) {
  return (await send(method, path, body)).json();
}

/** @param {unknown} error */
export function phrasesOf(error) {
  return error instanceof Refusal ? error.phrases : [{ text: String(error) }];
}
