local SHOWS = 160
local format, floor = string.format, math.floor
local state = 1

local function below(limit)
  state = (state * 1021 + 12345) % 1048573
  return state % limit
end

local function ticket(number, seat, minutes, cents)
  local form = "#%d seat %s at %d:%02d for %d.%02d"
  return format(form, number, seat, floor(minutes / 60), minutes % 60, floor(cents / 100), cents % 100)
end

local function sell(show)
  local booked, lines, refused = {}, {}, 0
  for request = 0, 4000 - 1 do
    local row, chair = 1 + below(40), 1 + below(50)
    local seat = format("%d-%d", row, chair)
    if booked[seat] then
      refused = refused + 1
    else
      booked[seat] = request
      lines[#lines + 1] = ticket(show * 4000 + request, seat, 600 + show % 48 * 15, 9000 - row * 175)
    end
  end
  return table.concat(lines, "\n"), refused
end

local written, turned_away = 0, 0
for show = 0, SHOWS - 1 do
  local text, refused = sell(show)
  written = written + #text
  turned_away = turned_away + refused
  if show % 50 == 0 then print(text:match("[^\n]*")) end
end
print(format("%d characters, %d refused", written, turned_away))
