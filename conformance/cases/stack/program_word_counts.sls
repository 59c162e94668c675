// Counts words and lists them, the commonest first.
(String i64 --) { word: count: } ::Entry struct

([Entry] String -- i64) {
    -1 0 3 pick length 1 - {
        3 pick over at ::word get 3 pick ==
        { swap drop break } { drop } if
    } for
    rot drop swap drop
} ::find fn

([Entry] String -- [Entry]) {
    over over find dup 0 <
    { drop 1 Entry append }
    { swap drop over over at dup ::count get 1 + ::count set put } if
} ::tally fn

([Entry] -- i64) { 0 { ::count get max } reduce } ::highest fn

"the cat and the dog and the bird" " " split
[:Entry] { tally } reduce
dup length print
dup highest
{ dup } {
    over { ::count get over == } filter
    { ::word get } map "," join
    over to_str ":" concat swap concat print
    1 -
} while
drop 0 at print
