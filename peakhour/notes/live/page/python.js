// The page's end of the worker. It passes requests one at a time, and replaces a worker that takes too long or dies.

/** For a request that names no limit of its own. A phone may need long to derive a model. */
const SECONDS = 120;
/** Without a word from a worker that is starting. */
const SILENCE = 180;

/** @typedef {{request: object, resolve: (reply: unknown) => void, reject: (error: Error) => void, settled?: object}} Job */

export class Python {
  /** @type {Job[]} */ #urgent = [];
  /** @type {Job[]} */ #idle = [];
  /** @type {Job | undefined} */ #job;
  /** @type {Worker | undefined} */ #worker;
  #isReady = false;
  #timer = 0;
  #lesson;
  #say;

  /** @param {Lesson} lesson @param {(words: string, share?: number) => void} say Gets "" once the worker is ready. */
  constructor(lesson, say = () => {}) {
    this.#lesson = JSON.stringify(lesson);
    this.#say = say;
  }

  /** @returns {Promise<void>} */
  start(words = "Starting Python…") {
    this.#say(words);
    return new Promise((resolve, reject) => {
      const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
      this.#worker = worker;
      const died = (/** @type {string} */ why) => {
        if (this.#isReady) return this.stop(`Python had to stop (${why.slice(0, 200)}).`);
        this.#end();
        reject(new Error(why.trim().split("\n").pop()));
      };
      const listen = () => this.#limit(SILENCE, () => died("it took too long"));
      worker.onerror = (event) => died(event.message || "its worker did not load");
      worker.onmessage = ({ data }) => {
        if (worker !== this.#worker) return;
        if (data.death !== undefined) return died(data.death);
        if (this.#isReady) return this.#heard(data);
        listen();
        if (data.of) this.#say(`Loading Python, ${Math.round(data.of / 1e6)} MB, once…`, data.bytes / data.of);
        if (data.isLoaded) this.#say(words);
        if (!data.isReady) return;
        clearTimeout(this.#timer);
        this.#isReady = true;
        this.#say("");
        resolve();
        this.#next();
      };
      listen();
      worker.postMessage(this.#lesson);
    });
  }

  /** @type {Ask} */
  ask = (request, idle = false) =>
    new Promise((resolve, reject) => {
      (idle ? this.#idle : this.#urgent).push({ request, resolve, reject });
      if (this.#worker) this.#next();
      else this.#restart();
    });

  /** Ends the work in hand, with this error. @param {string} why */
  stop(why) {
    if (!this.#isReady) return;
    this.#job?.reject(new Error(why));
    this.#end();
    this.#restart();
  }

  #restart() {
    this.start("Starting Python again. Your work is kept.").catch((error) => {
      this.#say("");
      const failure = new Error(`Python could not start again: ${error.message}. Your work is kept.`);
      for (const job of [...this.#urgent.splice(0), ...this.#idle.splice(0)]) job.reject(failure);
    });
  }

  #end() {
    clearTimeout(this.#timer);
    this.#worker?.terminate();
    this.#worker = this.#job = undefined;
    this.#isReady = false;
  }

  /** @param {number} seconds @param {() => void} action */
  #limit(seconds, action) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, 1000 * seconds);
  }

  #overdue = () => {
    if (this.#job?.settled) this.#job.resolve(this.#job.settled);
    this.stop("That took too long, and was stopped.");
  };

  #next() {
    if (!this.#isReady || this.#job) return;
    this.#job = this.#urgent.shift() ?? this.#idle.shift();
    if (!this.#job) return;
    this.#limit(SECONDS, this.#overdue);
    this.#worker?.postMessage(JSON.stringify(this.#job.request));
  }

  /** @param {{settled?: string, reply?: string}} message */
  #heard(message) {
    const job = this.#job;
    const reply = JSON.parse(message.settled ?? message.reply ?? "{}");
    if (!job) return;
    if (message.settled) {
      job.settled = reply;
      return this.#limit(reply.seconds, this.#overdue);
    }
    clearTimeout(this.#timer);
    this.#job = undefined;
    if (reply.failure) job.reject(new Error(`That could not be worked out. ${reply.failure}`));
    else job.resolve(reply);
    // Whoever waited for this reply asks again before idle work begins.
    setTimeout(() => this.#next());
  }
}
