"""The words that people use inside cells, in the main languages."""

from lrp_core.io.tables.reading.language.words import Words

BLANKS = frozenset(("", "-", "–", "—", "--", "n/a", "na", "nan", "n.a.", "x"))
NULL = Words("""none, null, unlimited, no limit, inf, infinity, must serve, must be served, no road,
    no route, no lane, unreachable, unbegrenzt, illimité, ilimitado""")
TOTAL = Words("""total, grand total, subtotal, sum, summe, gesamt, gesamtsumme, insgesamt,
    gesamtergebnis, zwischensumme, somme, total général, suma, soma, totaal, razem, summa, итого,
    всего, 合计, 总计, 合計""")
SUBTOTAL = Words("subtotal, sous total, zwischensumme, subtotale, subtotaal, grand total")
YES = Words("yes, y, true, 1, x, ja, j, wahr, oui, vrai, sí, sim, tak, evet, да, 是")
NO = Words("no, n, false, 0, nein, falsch, non, faux, não, nee, nej, nie, нет, 否")

ANY_OTHER = Words("""any, any other, all, all other, other, rest, elsewhere, anywhere, alle, andere,
    alle anderen, all others, other countries, rest of europe, rest of world, tous les autres,
    übrige, sonstige, tous, autre, todos, otro""")
FORBIDDEN = Words("""forbidden, not allowed, banned, closed, no road, no route, no lane,
    unreachable, verboten, interdit, prohibido""")
NO_CHARGE = NO | Words("none, nil, free, keine, aucun")

OPEN = Words("open, opened, forced open, must open, offen, ouvert, abierto, aberto, aperto")
CLOSED = Words("""closed, close, forced closed, excluded, exclude, geschlossen, fermé, cerrado,
    fechado, chiuso, gesloten""")
EXISTING = Words("""existing, exists, current, present, operating, operational, in use, owned,
    today, bestehend*, bestand*, vorhanden*, aktuell*, in betrieb, existant, actuel, actuelle,
    existente, actual, atual, atuais, esistent*, attual*, bestaand*, huidig*, istniejąc*,
    befintlig*, mevcut, существующ*, действующ*, 现有, 既存""")
PROPOSED = Words("""none, null, free, optional, option, candidate, consider, potential, possible,
    proposed, planned, prospective, new, greenfield, auto, eligible, kandidat*, neu, neue, geplant,
    möglich*, potenziell*, candidat, potentiel, nouveau, projet, candidato, candidata, nuevo,
    propuesto, potencial, novo, nuovo, kandidaat, nieuw, nowy, кандидат*, 候选, 候補""")
KEPT_OPEN = Words("""fixed, locked, mandatory, must, forced, committed, keep, fest, feste, gesetzt*,
    fixe, imposé, fijo, fixo""")
ACTIVE = Words("active, aktiv, actif, activo, ativo, attivo, actief, include, included")
VOID = Words("""cancelled, canceled, cancel, void, voided, rejected, deleted, inactive, lost,
    churned, returned, storniert, storno, inaktiv, gelöscht, annulé, inactif, cancelado, anulado,
    inactivo, inativo, annullato, geannuleerd, anulowane, отмен*, 取消""")
OUTBOUND = Words("""outbound, out, outgoing, ob, secondary, last mile, delivery, sale, dispatch,
    customer, ausgang*, ausgehend*, auslieferung, nachlauf, sortant, sortie, aval, livraison, vente,
    salida, saliente, venta, entrega, saída, venda, uscita, uitgaand, wychodząc*, отгрузка, 出库,
    出荷""")
INBOUND = Words("""inbound, in, incoming, ib, primary, receipt, purchase, replenishment, transfer,
    return, eingang*, eingehend*, anlieferung, vorlauf, umlagerung, retoure, entrant, entrée, amont,
    réception, approvisionnement, achat, entrada, entrante, compra, transferencia, entrata,
    inkomend, przychodząc*, приход, 入库, 入荷""")
VERSIONS = Words("""actual, forecast, budget, plan, base, baseline, low, high, ist, prognose, réel,
    prévision""")
