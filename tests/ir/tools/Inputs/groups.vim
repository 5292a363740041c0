" Writes each run of the first line that has one syntax group, as "group text", to $GROUPS_FILE.
let s:runs = []
for s:column in range(1, len(getline(1)))
  let s:group = synIDattr(synID(1, s:column, 1), 'name')
  if empty(s:runs) || s:runs[-1][0] != s:group
    call add(s:runs, [s:group, ''])
  endif
  let s:runs[-1][1] .= getline(1)[s:column - 1]
endfor
call writefile(map(filter(s:runs, '!empty(v:val[0])'), 'join(v:val)'), $GROUPS_FILE)
quit
