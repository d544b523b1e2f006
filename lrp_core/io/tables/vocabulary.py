"""The words that people use for columns, sheets and kinds of row, in the main languages."""

import re

from lrp_core.io.spelling import fold
from lrp_core.model.parameters import FIELDS

EXACT, WEAK, PARTIAL = 3, 2, 1  # how well a header names a role


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(word) for word in text.split(","))


CUSTOMER_WORDS = _words(
    "customer, customers, client, clients, kunde, kunden, cliente, clientes, clienti,"
    "klant, klanten, klient, store, stores, shop, shops, retailer, filiale, magasin, tienda, loja,"
    "demand point, demand points, клиент, клиенты, 客户, 顧客"
)
SITE_WORDS = _words(
    "site, sites, dc, dcs, depot, depots, warehouse, warehouses, facility, facilities, hub, hubs,"
    "candidate, candidates, candidate site, candidate sites, distribution center,"
    "distribution centre,"
    "distribution centers, distribution centres, lager, standort, standorte, entrepôt, entrepôts,"
    "almacén, almacenes, armazém, magazzino, magazijn, склад, склады, 仓库, 倉庫"
)
SUPPLIER_WORDS = _words(
    "supplier, vendor, source, plant, factory, lieferant, werk, fournisseur, usine, proveedor,"
    "fornecedor, fornitore, leverancier, поставщик, 供应商"
)
TOTAL_WORDS = _words(
    "total, totals, grand total, subtotal, sub total, sum, summe, gesamt, gesamtsumme, insgesamt,"
    "gesamtergebnis, zwischensumme, somme, total général, suma, soma, totale, totaal, razem, summa,"
    "итого, всего, 合计, 总计, 合計"
)
NULL_WORDS = _words("none, null, unlimited, no limit, inf, infinity, must serve, must be served")
BLANKS = frozenset(("", "-", "–", "—", "n/a", "na", "#n/a", "nan", "n.a.", "x"))
STATUS_WORDS = {
    "open": _words("open, opened, forced open, offen, ouvert, abierto, aberto, aperto"),
    "closed": _words("closed, close, forced closed, geschlossen, fermé, cerrado, fechado, chiuso"),
    "": _words("none, null, free, optional, candidate, consider, potential, auto"),
}

_DEMAND = _words(
    "demand, demands, volume, quantity, qty, units, menge, bedarf, nachfrage, absatz, demande,"
    "quantité, demanda, cantidad, quantidade, volumen, domanda, quantità, vraag, aantal,"
    "popyt, ilość, спрос, объём, количество, 需求, 需求量, 需要, 需要量, 数量"
)
_DISTANCE = _words(
    "distance, distances, dist, km, miles, mi, kilometers, kilometres, mileage, entfernung,"
    "entfernungen, distanz, distancia, distancias, distanza, afstand, расстояние, 距离, 距離"
)

# Earlier roles win when a header such as "Customer latitude" holds several words.
PLACE_ROLES = {
    "coordinates": _words(
        "coordinates, coords, lat lon, lat long, lat lng, latlng, gps, koordinaten"
    ),
    "latitude": _words(
        "latitude, lat, breite, breitengrad, latitud, latitudine, breedtegraad, szerokość,"
        "широта, 纬度, 緯度"
    ),
    "longitude": _words(
        "longitude, lon, long, lng, länge, laenge, längengrad, laengengrad, longitud, longitudine,"
        "lengtegraad, długość, долгота, 经度, 経度"
    ),
    **{
        key: _words(f"{key}, {field.label}, {field.label} {field.symbol}")
        for key, field in FIELDS.items()
        if field.per and key != "demand"
    },
    "demand": _DEMAND,
    "postal_code": _words(
        "zip, zip code, zipcode, postal code, postcode, postal, plz, postleitzahl, code postal,"
        "código postal, cep, индекс, 邮编, 郵便番号"
    ),
    "country": _words("country, country code, land, pays, país, paese, kraj, страна, 国家, 国"),
    "state": _words("state, state code, province, bundesland, estado, provincia, st, штат, 省"),
    "id": _words("id, code, key, no, nr, number, nummer, kundennummer, código, codice, код, 编号"),
    "city": _words(
        "city, town, place, location, locality, municipality, stadt, ort, ville, commune, ciudad,"
        "cidade, città, comune, stad, plaats, miasto, город, 城市, 都市"
    ),
    "address": _words(
        "address, street, adresse, straße, dirección, endereço, indirizzo, адрес, 地址"
    ),
    "kind": _words("kind, type, role, typ, art, tipo, тип, 类型"),
    "name": _words("name, label, nom, nombre, nome, naam, nazwa, bezeichnung, название, 名称, 名前")
    | CUSTOMER_WORDS
    | SITE_WORDS,
}
PLACE_ROLES["fixed_cost"] |= _words(
    "fixed, fixed costs, opening cost, setup cost, rent, fixkosten, coût fixe, coûts fixes,"
    "costo fijo, coste fijo, custo fixo, costo fisso, vaste kosten, 固定成本, 固定費"
)
PLACE_ROLES["capacity"] |= _words(
    "kapazität, capacité, capacidad, capacidade, capacità, capaciteit, вместимость, 容量"
)
PLACE_ROLES["lost_sale_cost"] |= _words("penalty, lost sale, lost sales cost")

# Taken only when no column has a better name.
_WEAK_ROLES = {
    "demand": _words(
        "population, pop, residents, inhabitants, einwohner, habitants, población, tons, tonnes,"
        "tonnen, weight, gewicht, poids, peso, pallets, paletten, cases, sales, orders,"
        "shipments, kg"
    ),
    "latitude": _words("y"),
    "longitude": _words("x"),
    "state": _words("region"),
}

LANE_ROLES = {
    "distance": _DISTANCE | _words("cost, unit cost, lane cost, kosten, value, time"),
    "from": _words("from, origin, source, von, start, origine, origen, origem, de, da, откуда")
    | SITE_WORDS,
    "to": _words("to, destination, dest, nach, ziel, vers, destino, destinazione, a, куда")
    | CUSTOMER_WORDS,
}

SHEET_WORDS = {
    "distances": _DISTANCE | _words("lanes, matrix, routes"),
    "sites": SITE_WORDS,
    "demand": _DEMAND | _words("orders, sales, shipments, aufträge, commandes, pedidos"),
    "customers": CUSTOMER_WORDS,
    "parameters": _words("inputs, parameters, settings, parameter"),
}


def role_of(header: str, roles: dict[str, frozenset[str]]) -> tuple[str, int] | None:
    """The role that a header names, and how surely."""
    bare = re.sub(r"[(\[].*?[)\]]", " ", header)
    folded = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z\d])", " ", bare))
    squeezed = {fold(header).replace(" ", ""), folded.replace(" ", "")}
    weak = _WEAK_ROLES if roles is PLACE_ROLES else {}
    for vocabulary, rank in ((roles, EXACT), (weak, WEAK)):
        for role, words in vocabulary.items():
            if any(word.replace(" ", "") in squeezed for word in words):
                return role, rank
    for role, words in (*roles.items(), *weak.items()):
        if any(
            f" {word} " in f" {folded} "
            for word in words
            if len(word) > 2 or word in ("id", "dc", "to", "km")
        ):
            # "Unit price" and "Volume share" mention a quantity without being one.
            if role == "demand" and re.search(
                r"\b(price|cost|share|variance|std|sd|growth)\b", folded
            ):
                return None
            return role, PARTIAL
    return None
