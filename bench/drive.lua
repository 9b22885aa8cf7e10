-- The argument is a folder with a file of probes for each thread. It has three lines for each request: its path, its
-- body, and a text that its reply must hold. A thread has one connection, so it knows what a reply answers.
local KEEP_ONE_IN = 50
local threads = 0
local requests, needles = {}, {}
local at, kept = 0, nil

function setup(thread)
  thread:set("id", threads)
  threads = threads + 1
end

function init(args)
  local headers = { ["Content-Type"] = "text/xml; charset=utf-8", SOAPAction = '""' }
  local lines = io.lines(args[1] .. "/probes" .. id)
  for path in lines do
    table.insert(requests, wrk.format("POST", path, headers, lines()))
    table.insert(needles, lines())
  end
  kept = io.open(args[1] .. "/replies" .. id, "w")
  kept:setvbuf("no")
end

function request()
  return requests[at % #requests + 1]
end

-- Wrong replies, and a sample of the others, are kept for a closer look.
function response(status, _, body)
  local index = at % #requests
  local wrong = status ~= 200 or not body:find(needles[index + 1], 1, true)
  if wrong or at % KEEP_ONE_IN == 0 then
    kept:write((wrong and -1 or index) .. " " .. body:gsub("\n", " ") .. "\n")
  end
  at = at + 1
end

function done(summary, latency)
  local errors = summary.errors
  local lost = errors.connect + errors.read + errors.write + errors.timeout
  print(string.format("measured %d %d %d %d", summary.requests, summary.duration, latency:percentile(99), lost))
end
