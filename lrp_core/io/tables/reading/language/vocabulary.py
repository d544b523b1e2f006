"""The words that people use in headers and sheet names, in the main languages."""

from lrp_core.io.tables.reading.language.words import Words
from lrp_core.model.inputs.dimensions import MONEY_PER_UNIT
from lrp_core.model.inputs.parameters import FIELDS, keys_measured_in


def words_of(key: str) -> Words:
    """Return the words that an input's declaration gives for its headers."""
    return Words(FIELDS[key].header_words)


# Who
CUSTOMER = Words("""customer, cust, client, kunde*, cliente, clienti, klant*, klient, klienci, kund,
    store, shop, retailer, retail, dealer, outlet, branch, market, consumer, buyer, account,
    consignee, filial*, händler, magasin, point de vente, tienda, loja, sucursal, negozio, negozi,
    winkel, sklep, odbiorca, butik, müşteri, demand point, клиент*, магазин, 客户, 门店, 顧客, 店舗,
    고객""")
SITE = Words("""site, dc, dcs, rdc, wh, depot, warehouse, facility, facilities, hub, candidate,
    distribution center, distribution centre, fulfilment, fulfillment, lager*, standort*,
    verteilzentr*, entrepôt, plateforme, almacén, almacenes, bodega, cedis, cd, armazém, armazéns,
    centro de distribución, centro de distribuição, depósito, magazzino, magazzini, magazijn*,
    magazyn*, depo, склад*, 仓库, 配送中心, 倉庫, 拠点, 창고""")
PLACES = CUSTOMER | SITE
SOURCE = Words("""supplier, supply, source, vendor, lieferant*, angebot, quelle, fournisseur, offre,
    proveedor, oferta, suministro, fornecedor, fornitore, fornitori, leverancier, dostawca,
    leverantör, поставщик*, 供应, 仕入, 供給""")
PLANT = Words("""plant, factory, factories, mill, manufacturer, manufacturing, production, producer,
    origin, refinery, werk, fabrik*, produktion*, hersteller, usine, planta, fábrica, stabilimento,
    fabriek, fabryka, завод*, 工厂, 工場""")
NODE = Words("node, demand node, demand zone, demand location, knoten, nodo, nœud")
ORIGIN = Words("""from, origin, orig, source, start, shipper, sender, pickup, von, quelle, abgang*,
    absender*, versender*, herkunft*, origine, départ, origen, desde, origem, partenza, van,
    herkomst, skąd, från, откуда, 起点, 始发, 发货, 出発, 発地""")
DESTINATION = Words("""to, destination, dest, shipto, consignee, receiver, recipient, delivery,
    nach, ziel*, empfänger*, lieferort, vers, arrivée, destinataire, livraison, destino, hasta,
    entrega, destinazione, arrivo, naar, bestemming, dokąd, till, куда, 终点, 目的, 收货, 到着,
    着地""")
# Things in a table of orders that have names and numbers, but are no places.
TRANSACTION = Words("""order, invoice, shipment, consignment, transaction, line, row, ticket, po,
    so, delivery note, product, item, sku, article, material, auftrag*, bestell*, rechnung*, beleg*,
    lieferschein*, sendung*, artikel*, produkt*, position, commande, facture, produit, pedido,
    factura, fatura, producto, produto, artículo, ordine, prodotto, ordernummer, zamówieni*, заказ*,
    товар*, 订单, 产品, 商品, 注文""")
PRODUCT = Words("product, item, sku, article, artikel*, produkt*, produit, producto, produto")
# Details that describe neither a place nor a quantity.
INCIDENTAL = Words("""carrier, driver, manager, contact, rep, salesperson, owner, vehicle, truck,
    category, segment, brand, bill to, billing, email, phone, fax, note, comment, remark,
    description, fahrer, spedit*, ansprechpartner, telefon*, bemerkung*, kommentar, remarque,
    commentaire, observaciones, observações, comentario, nota, opmerking, uwagi, 备注, 備考""")

CURRENT = Words("""current, currently, existing, today, present, assigned, home, serving, as is,
    aktuell*, heutig*, bisherig*, zugeordnet*, actuel, actuelle, actual, atual, attuale, huidig*,
    obecny, текущий, 当前, 現在""")
SERVED_FROM = Words("""served by, served from, supplied from, delivered from, beliefert von,
    livré par, desservi par, servido por, atendido por, servito da""")
PINNED = Words("pinned, pinned to, pin to, required, mandatory, forced, locked, must be served")

# Where
LATITUDE = words_of("latitude")
LONGITUDE = words_of("longitude")
EASTING = Words("easting, east, rechtswert, ostwert, este, abscisse")
NORTHING = Words("northing, north, hochwert, nordwert, norte, ordonnée")
AXIS = Words("""coord*, koord*, pos, position, point, grid, utm, loc, location, axis, geo, map,
    坐标, 座標""")
POSTAL = Words("""zip, zipcode, zcta, postal, postcode, post code, plz, postleitzahl, cep, cp,
    kod pocztowy, postnummer, pincode, индекс, 邮编, 郵便番号""")
ZIP = Words("zip, zipcode, zcta")
COUNTRY = Words("""country, countries, nation, land, pays, país, paese, nazione, kraj, ülke, страна,
    国家""")
STATE = Words("""state, province, prov, bundesland, kanton, canton, estado, provincia, provincie,
    uf, entidad, comunidad, województwo, prefecture, штат, область, 省, 都道府県""")
REGION = Words("region, regione, regio, região, county, département, departamento, st, territory")
CITY = Words("""city, cities, town, place, location, locality, municipality, metro, village, suburb,
    stadt, ort, lieferort, zielort, wohnort, gemeinde, ville, commune, localité, ciudad, localidad,
    municipio, población, cidade, città, comune, località, stad, plaats, woonplaats, miasto,
    miejscowość, şehir, kaupunki, город, 城市, 都市, 市区町村, 도시""")
ADDRESS = Words("""address, street, adresse, anschrift, straße, dirección, endereço, indirizzo,
    adres, адрес, 地址, 住所""")
NAME = Words("""name, label, nom, nombre, nome, naam, nazwa, namn, navn, bezeichnung, название,
    名称, 名前""")
CODE = Words("""id, code, key, no, nr, num, number, ref, reference, index, fid, objectid, nummer*,
    cod, ibge, insee, fips, statefp, countyfp, geoid, schlüssel*, kennung,
    numéro, número, código, codice, kod, код, номер, 编号, 代码, 番号, コード""")
COUNT_OF = Words("number of, no of, nr of, num of, nombre de, número de, numero di")

# How much
DEMAND = words_of("demand")
QUANTITY = Words("""volume*, vol, quantity, quantities, qty, unit, menge*, absatz*, anzahl, stück*,
    quantité, qté, cantidad, unidades, quantidade, qtd, qtde, quantità, aantal, hoeveelheid, afzet,
    ilość, wolumen, antal, mängd, miktar, consumption, verbrauch*, consumo, consommation, forecast,
    объём, количество, 数量, 销量, 单量, 货量, 出荷, 수량""")
MEASURE = Words("""pallet, palette*, palé, palet, palete, bancali, case, carton, karton*, crate,
    kiste*, box, caja, caixa, caisse, colis, colli, parcel, paket*, package, piece, pcs, keg,
    barrel, fässer, drum, bag, sack, bottle, container, teu, truckload, load, ton, tons, tonne*,
    tonnage, tonelada, tonnellate, t, kg, kilo, lb, lbs, pound, cwt, weight, gewicht*, poids, peso,
    litre, liter, litro, gallon, hl, m3, cbm, roll, tray, dozen, тонн*, 吨, 箱, 托盘""")
AMOUNT = QUANTITY | MEASURE
ACTIVITY = Words("""sales, sold, order, shipment, shipped, deliveries, drop, visit, revenue,
    turnover, umsatz*, aufträge, bestellungen, lieferungen, sendungen, ventes, commandes,
    livraisons, ventas, vendas, pedidos, entregas, vendite, ordini, omzet, продажи, 销售, 売上""")
PEOPLE = Words("""population, pop, resident, inhabitant, household, einwohner*, bevölkerung,
    habitant, población, população, popolazione, abitanti, inwoners, ludność, население, 人口""")
PERIOD = Words("""day, daily, week, weekly, wk, month, monthly, mo, quarter, quarterly, year,
    yearly, yr, annual, annum, pa, tag, woche*, monat*, jahr*, jährlich, jour, semaine, mois, an,
    année, annuel*, día, semana, semanal, mes, mensual, año, anual, ano, mensal, anno, annuo, mese,
    jaar*, maand, rok, год, месяц""")
# A number about a quantity, and not the quantity.
RATIO = Words("""share, percent, percentage, pct, growth, change, variance, var, std, stdev, sd,
    deviation, cv, error, discount, rebate, margin, profit, tax, rank, rating, score, factor, ratio,
    multiplier, priority, class, type, category, per order, per unit, per pallet, per case,
    per capita, size, density, unit weight, unit volume,
    anteil*, rabatt*, wachstum*, abweichung*, prozent*, remise, taux, descuento, desconto, sconto,
    korting, скидка, 折扣""")
MONEY = Words("""cost*, price, rate, tariff, fee, charge, freight, spend, usd, eur, euro, gbp, chf,
    cad, aud, brl, mxn, pln, sek, inr, cny, jpy, dollar, kosten*, preis*, fracht*, tarif*, coût,
    prix, fret, precio, flete, custo, preço, frete, prezzo, prijs, koszt*, cena, stawka, maliyet,
    стоимость, цена, тариф, 成本, 费, 价, 費, 運賃""")
CAPACITY = words_of("capacity")
UPPER = Words("""max, maximum, maximal*, limit, ceiling, upper, available, supply, höchst*,
    obergrenze, grenze, limite, plafond, máximo, máxima, massimo, massima, tope, limiet, лимит,
    上限, 最大""")
LOWER = Words("min, minimum, minimal*, mindest*, mínimo, mínima, used, utilisation, utilization")
FIXED = words_of("fixed_cost")
PER_UNIT = Words("""variable, var, unit, handling, per pallet, per case, per ton, per tonne, per kg,
    per km, per mile, transport, shipping, freight, inbound, outbound, variabel*, stück*, unitario,
    unitaire, capex, investment, construction, closing, closure""")
AREA = Words("area, m2, sqm, sq, sqft, ft2, square, fläche*, surface, superficie, площадь, 面积")
PENALTY = Words("penalty, penalties, lost sale, lost sales cost")

# Charges on each unit, such as handling. Those that can be null are penalties, with other rules.
UNIT_COSTS = {
    key: words_of(key)
    for key in keys_measured_in(MONEY_PER_UNIT)
    if FIELDS[key].header_words and not FIELDS[key].null_means
}
MARGIN = words_of("lost_margin")
ONE_OFF = words_of("opening_cost")
SIZE = Words("""size, size class, size option, größe, groesse,
    größenklasse, ausbaustufe, taille, tamaño, tamanho, taglia, grootte""")
VEHICLE = Words("""truck, lorry, vehicle, van, trailer, full load, ftl,
    fleet, lkw, fahrzeug*, camion, vehículo""")
SHARE = Words("share, part, proportion, fraction, split, percent, pct, anteil*, participación")

# Lanes
LENGTH = Words("""distance, dist, mileage, length, entfernung*, distanz*, strecke*, distancia,
    distanza, distanze, afstand*, odległoś*, avstånd, mesafe, расстояни*, 距离, 距離, 里程""")
TIME = Words("""time, duration, transit, zeit*, dauer*, temps, durée, tiempo, duración, tempo,
    tijd*, czas, время, 时间, 时效, 時間""")
ROAD = Words("road, driving, drive, truck, actual, straße*, route, routière, carretera")

# Rows and sheets
YEAR = Words("""year, yr, fy, jahr*, année, exercice, año, ejercicio, ano, anno, jaar*, rok, år,
    yıl, год, 年""")
PART_OF_YEAR = {
    12: Words("month, monat*, mois, mes, mese, maand, miesiąc, месяц, 月"),
    4: Words("quarter, qtr, quartal, trimestre, kwartaal, квартал"),
    52: Words("week, wk, kw, woche*, semaine, semana, settimana, неделя"),
}
DATE = Words("date, datum*, fecha, data, period, periode, periodo, дата, 日期, 日付")
SINCE = Words("""since, opened, opening, founded, built, created, joined, updated, modified, last,
    established, seit, eröffn*, gründung*, baujahr, depuis, ouverture, apertura""")
MONTH_NAMES = Words("""jan, feb, mar, apr, may, jun, jul, aug, sep, sept, oct, nov, dec, january,
    february, march, april, june, july, august, september, october, november, december, januar,
    februar, mär, mrz, märz, mai, juni, juli, okt, oktober, dez, dezember, janv, janvier, févr,
    février, mars, avr, avril, juin, juil, juillet, août, septembre, octobre, novembre, décembre,
    ene, enero, febrero, marzo, abr, abril, mayo, junio, julio, ago, agosto, septiembre, octubre,
    noviembre, dic, diciembre, q1, q2, q3, q4""")
KIND = Words("kind, type, role, typ, art, tipo, rolle, rôle, rol, soort, rodzaj, тип, 类型, 種別")
STATUS = Words("status, statut, stato, situación, situação, zustand, статус, 状态, 状態")
DIRECTION = Words("""direction, flow, leg, movement, richtung*, sens, flux, sentido, richting,
    kierunek, 方向""")
VERSION = Words("scenario, szenario, escenario, cenário, version, variant")
UNIT_OF_MEASURE = Words("""uom, unit of measure, unit, einheit, mengeneinheit, unité, unidad,
    unidade""")
LANE_SHEET = Words("""lane, matrix*, matrice, matriz, route, od, rate, freight, tariff, fracht*,
    矩阵""")
PARAMETER_SHEET = Words("""input, parameter, param, setting, assumption, annahme, einstellung,
    hypothèse, paramètre, supuesto, parámetro, premissa, parametri, ipotesi, aanname, параметры,
    参数""")

# Freight as it is billed
FREIGHT = words_of("transport_weight") | Words("carrier, transportkosten*, versandkosten*")
BILLED = Words("""invoice, invoiced, billed, bill, charge, charged, cost, costs, paid, spend,
    rechnungsbetrag, kosten, coût, coste, costo, custo""")
SHIPMENT = Words("""shipment, consignment, waybill, bol, delivery note, sendung*, lieferschein*,
    expédition, envío, spedizione, zending""")
ORDER = Words("""order, invoice, so, po, auftrag*, bestell*, rechnung*, beleg*, commande, facture,
    pedido, factura, ordine""")
RATE_CARD = Words(
    "rate, rate card, ratecard, tariff, quote, quoted, tarif*, frachtrate*, frachtsatz"
)
SURCHARGE = Words("""surcharge, crossing, ferry, ferries, toll, zuschlag*, zuschläge, maut*, fähre,
    péage, supplément, recargo, peaje, toeslag*""")
ZONE = Words("zone, region, area, island, territory, gebiet, zona, región")
KEY_ACCOUNT = Words("""key account, key customer, key client, priority, vip, strategic, next day,
    schlüsselkunde*, großkunde*, grand compte""")
CARBON = Words("co2, co2e, co2eq, kgco2e, gco2e, tco2e, carbon, emission*, ghg, thg")
