// Replays a ledger; an overdraft is refused.
(Identifier i64 --) { kind: amount: } ::Event struct
(i64 [String] u8 --) { balance: log: refused: } ::Account struct

(Account String -- Account) { over ::log get swap append ::log set } ::note fn
(Account i64 -- Account) { over ::balance get + ::balance set } ::credit fn

(Account i64 -- Account) {
    over ::balance get over <
    { to_str "refused " swap concat note dup ::refused get 1 + ::refused set }
    { -1 * credit "paid" note } if
} ::debit fn

(Account Event -- Account) {
    dup ::amount get swap ::kind get
    dup ::deposit == { drop credit "saved" note } {
        ::withdraw == { debit } { over ::balance get * 100 / credit } if
    } if
} ::replay fn

[
    {::deposit 500} {::withdraw 200} {::withdraw 900} {::interest 10}
:Event] ::events const
0 [:String] 0 Account ::empty const

events empty { replay } reduce
dup print
::log get { "refused" starts_with } filter print
empty print
events { ::kind get } map print
