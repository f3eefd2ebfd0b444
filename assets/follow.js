// Follows the page's address and fills the stores, the picture's first. See views/common/run_polling.py.
(() => {
  const POLL_MS = 200;
  const RETRY_MS = 1000;
  const SETTLE_MS = 150;
  const MOST_OWN_RUNS = 50;
  const PANELS = ["answer", "compare", "sweep", "overview", "message"];
  const { update, sleep, handled } = window.tightknit.dash;
  const { redraws } = window.tightknit;
  const known = {};
  let search, launch, activeRun, settling;
  let turn = 0;
  let awaited = 0; // the turn whose first news is not drawn yet
  let isSettling = false;
  let isRecorded = false; // the launch, in the history; once only, or a quick Back would be undone

  function isNews(name, value) {
    const before = known[name];
    known[name] = JSON.stringify(value ?? null);
    return known[name] !== before;
  }
  const updateIfNew = (id, props) => isNews(id, props) && update(id, props);

  // The runs that this tab started, also before a reload. It may end no others unasked.
  const ownRuns = () => JSON.parse(sessionStorage.getItem("runs") ?? "[]");
  const adopt = (run) => sessionStorage.setItem("runs", JSON.stringify([run, ...ownRuns()].slice(0, MOST_OWN_RUNS)));

  const isLaunching = () => !isRecorded && search === launch?.search && search !== location.search;

  async function ask(is_patient) {
    const [opened, view, live] = ["run", "view", "live"].map((name) => JSON.parse(known[name] ?? "null"));
    const is_own = ownRuns().includes(opened?.run);
    const runs = { launch, opened, is_own, is_launching: isLaunching() };
    const body = JSON.stringify({ search, ...runs, painted: { view, live }, is_patient });
    const reply = await fetch("/api/view", { method: "POST", headers: { "Content-Type": "application/json" }, body });
    return reply.json();
  }

  async function follow(next, isAfresh) {
    if (next === search && !isAfresh) return;
    search = next;
    const own = (awaited = ++turn);
    clearTimeout(settling);
    for (let isPatient = true; own === turn; ) {
      const news = await ask(isPatient).catch(() => ({}));
      if (own !== turn) return;
      if (news.launch) {
        update("launch", { data: (launch = news.launch) });
      } else if (news.view) {
        await show(news, own);
        if (!news.activity) return;
        isPatient = false;
        await sleep(POLL_MS);
      } else {
        record();
        const text = news.message ?? "The server cannot be reached. Trying again.";
        showActivity({ run: activeRun, text, share: 100, trouble: true });
        if (news.message && known.view) release(); // only this address is at fault
        await sleep(RETRY_MS);
      }
    }
  }

  async function show({ opened, view, live, props = {}, heading, activity, unfinished }, own) {
    redraws.hold();
    isNews("run", opened);
    const isNewGraph = isNews("graph", opened.graph);
    if (isNewGraph) {
      update("opened", { data: opened });
      update("opened-graph", { data: opened.graph });
      update("whole-graph", { href: `/?graph=${opened.graph}` });
      isNews("opened", { data: opened });
    }
    const [isNewView, isNewLive] = [isNews("view", view), isNews("live", live)];
    if (isNewView) {
      clearTimeout(settling);
      isSettling = true;
      update("view", { data: view });
      if (isNews("panel", view.panel)) document.body.dataset.panel = view.panel;
      for (const panel of PANELS) updateIfNew(`${panel}-panel`, { hidden: panel !== view.panel });
      if (view.panel === "message") update("message-text", { children: view.message });
      else update(`${view.panel}-view`, { data: view });
      if (view.panel === "answer") window.tightknit.insights.follow(view);
      window.tightknit.form.reflect(opened, isNewGraph);
    } else if (isNewLive && live) {
      update(`${view.panel}-live`, { data: live });
    }
    for (const [id, each] of Object.entries(props)) updateIfNew(id, each);
    showActivity(activity);
    updateIfNew("resume-box", { hidden: !unfinished });
    if (unfinished) updateIfNew("resume-text", { children: unfinished });
    redraws.release();
    if (isNewView) await handled(`${view.panel}-view`);
    if (own !== turn) return;
    record();
    updateIfNew("heading", { children: heading ?? [] });
    updateIfNew("opened", { data: opened });
    // A search that is about to end is not worth drawing empty tables for.
    if (isSettling && (isNewView || awaited)) settleIn((view.ended ?? []).every(Boolean) ? SETTLE_MS : 5 * SETTLE_MS);
    release();
  }

  // A new run's address enters the history after its picture, which the browser's work on it would delay.
  function record() {
    if (isLaunching()) {
      history[launch.replaces ? "replaceState" : "pushState"]({}, "", search);
      window.dispatchEvent(new CustomEvent("_dashprivate_pushstate")); // as dcc.Link tells dcc.Location
    }
    isRecorded ||= search === launch?.search;
    window.tightknit.explore.reflect();
  }

  function release() {
    awaited = 0;
    window.tightknit.form.proceed();
  }

  function settleIn(delay) {
    settling = setTimeout(() => {
      if (window.tightknit.form.isBusy()) return settleIn(SETTLE_MS);
      isSettling = false;
      window.tightknit.later.allow();
      update("settled", { data: Date.now() });
    }, delay);
  }

  function showActivity(activity) {
    activeRun = activity?.run;
    updateIfNew("stop", { disabled: !activeRun });
    updateIfNew("activity-box", { hidden: !activity, className: activity?.trouble ? "trouble" : "" });
    if (!activity) return;
    updateIfNew("activity-text", { children: activity.text });
    updateIfNew("activity-bar", { value: activity.share });
  }

  window.addEventListener("pagehide", () => {
    if (ownRuns().includes(activeRun)) navigator.sendBeacon(`/api/runs/${activeRun}/leave`);
  });

  window.tightknit.follow = { isAwaiting: () => awaited > 0, isSettling: () => isSettling };
  window.dash_clientside.follow = {
    address: (next) => void follow(next ?? location.search),
    // A run that this page has just made comes with its address.
    launched(data) {
      launch = data;
      if (data.is_resumed) follow(search, true);
      if (!data.search) return;
      isRecorded = false;
      adopt(data.run);
      follow(data.search);
      window.tightknit.form.started(data);
    },
  };
})();
