"""Every input of the model, declared once. Validation, forms, flags and docs read this."""

from collections.abc import Mapping

from lrp_core.model.inputs import dimensions as dim
from lrp_core.model.inputs.declaration import (
    LARGEST,
    LENGTHS,
    MINUTES,
    RATE,
    Group,
    Parameter,
    Table,
    Value,
)
from lrp_core.model.inputs.dimensions import Dimension
from lrp_core.wording.durations import DAYS_IN

# fmt: off
PARAMETERS = {parameter.key: parameter for parameter in (
    Parameter(
        "dc_count", "Number of DCs", symbol="P",
        help="Exactly this many distribution centres (DCs) open, even if one then serves nobody.",
        default=6, minimum=1, maximum=1e9, whole=True, null_means="solver chooses",
        group=Group.MAIN, null_switch="Let the solver choose",
    ),
    Parameter(
        "transport_weight", "Transport weight", symbol="β",
        dimension=dim.MONEY_PER_UNIT_AND_DISTANCE,
        help="What it costs to carry one unit one mile or km. It also scales the lost-sale "
        "penalty.",
        default=0.005, group=Group.MAIN, business_label="Freight", decisive_rank=1,
        header_words="freight, transport*, shipping, haulage, trucking, carriage, delivery cost, "
        "delivery rate, fracht*, fret, flete, frete, trasporto, vracht*, vervoer*",
    ),
    Parameter(
        "inventory_weight", "Inventory weight", symbol="θ", dimension=dim.FACTOR,
        qualifier="holding cost",
        help="Multiplies the cost of holding stock. Higher values favour fewer, larger DCs.",
        default=10, decisive_rank=5, by_product=True,
    ),
    Parameter(
        "lost_sale_cost", "Lost-sale penalty", symbol="u", dimension=dim.DISTANCE,
        help="Dropping a customer costs as much as shipping its demand this far.",
        default=600, null_means="must be served", tables=("customer",), by_product=True,
        null_switch="Serve everyone",
    ),
    Parameter(
        "safety_factor", "Safety factor", symbol="z", qualifier="standard deviations",
        help="Normal quantile of the service level: 1.96 avoids a stock-out in 97.5% of lead "
        "times.",
        default=1.96, group=Group.MAIN, business_label="Service level's safety factor",
        by_product=True,
    ),
    Parameter(
        "low_yield", "Low yield", symbol="a", dimension=dim.SHARE,
        help="Share of an order that arrives while the supplier is in its low mode.",
        default=60, maximum=100, tables=("site", "supplier"), group=Group.YIELD, by_product=True,
        business_label="Delivered in a shortage", short_label="Low (%)", decisive_rank=8,
    ),
    Parameter(
        "high_yield", "High yield", symbol="b", dimension=dim.SHARE,
        help="Share of an order that arrives while the supplier is in its high mode.",
        default=100, maximum=100, tables=("site", "supplier"), group=Group.YIELD, by_product=True,
        business_label="Delivered otherwise", short_label="High (%)",
    ),
    Parameter(
        "low_duration", "Low spell", symbol="λ1", dimension=dim.TIME,
        help="Mean length of the low mode. Without reserve stock, only its ratio to the high "
        "spell counts.",
        default=1, tables=("site", "supplier"), group=Group.YIELD, by_product=True,
        business_label="Length of a shortage", short_label="Low for", decisive_rank=9,
    ),
    Parameter(
        "high_duration", "High spell", symbol="λ2", dimension=dim.TIME,
        help="Mean length of the high mode. Without reserve stock, only its ratio to the low "
        "spell counts.",
        default=3, tables=("site", "supplier"), group=Group.YIELD, by_product=True,
        business_label="Time between shortages", short_label="High for", decisive_rank=10,
    ),
    Parameter(
        "fixed_cost", "Fixed cost", symbol="f", dimension=dim.MONEY_PER_PERIOD,
        help="Cost of running a DC, for sites that have no figure of their own.",
        default=0, tables=("site",), business_label="Rent and other fixed cost", decisive_rank=3,
        header_words="fixed, fix, opening cost, setup, set up, rent, rental, lease, "
        "overhead, opex, operating cost, running, fixkosten*, miete*, "
        "pacht, betriebskosten, fixe, loyer, fijo, alquiler, renta, fixo, "
        "aluguel, fisso, fissi, affitto, vaste, huur*, stały, stałe, "
        "czynsz, hyra, kira, аренда, постоянные, 固定, 租金, 賃料",
    ),
    Parameter(
        "order_cost", "Order cost", symbol="F", dimension=dim.MONEY, qualifier="per order",
        help="Paid each time a DC places an order.",
        default=10, tables=("site",), decisive_rank=7, by_product=True,
    ),
    Parameter(
        "inbound_fixed_cost", "Inbound shipment cost", symbol="g", dimension=dim.FACTOR,
        qualifier="freight rate",
        help="Each shipment from the supplier costs as much as carrying this many units one mile "
        "or km.",
        default=10, tables=("site",), by_product=True,
    ),
    Parameter(
        "inbound_unit_cost", "Extra distance charged for inbound freight", symbol="A",
        dimension=dim.DISTANCE,
        help="Bringing a unit from the supplier costs as much as shipping it this far.",
        default=5, tables=("site",), earlier_label="Inbound unit cost", by_product=True,
    ),
    Parameter(
        "holding_cost", "Holding cost", symbol="h", dimension=dim.MONEY_PER_UNIT_AND_PERIOD,
        help="Cost of keeping one unit in stock for one period, before the inventory weight.",
        default=1, tables=("site",), decisive_rank=4, by_product=True,
        header_words="holding, carrying, storage, inventory, cost of capital, lagerhalt*, "
        "lagerkosten*, lagerzins*, kapitalbindung*, possession, stockage, "
        "almacenamiento, mantenimiento, voorraad*",
    ),
    Parameter(
        "lead_time", "Lead time", symbol="L", dimension=dim.TIME,
        help="Time from order to delivery, in the periods that demand is measured in.",
        default=1, tables=("site", "supplier"), short_label="Lead", by_product=True,
        business_help="Time from order to delivery.", decisive_rank=6,
        header_words="lead time, replenishment time, lieferzeit*, wiederbeschaffung*, "
        "délai, plazo, prazo, levertijd*",
    ),
    Parameter(
        "capacity", "Capacity", symbol="C", dimension=dim.UNITS_PER_PERIOD,
        help="The most demand that one DC may serve.",
        null_means="no limit", tables=("site",),
        header_words="capacity, capacities, cap, throughput, kapazit*, durchsatz*, "
        "umschlag*, capacité, débit, capacidad*, capacità, capaciteit*, "
        "doorzet, kapacitet*, kapasite*, pojemność, przepustowość, "
        "вместимость, мощность, пропускная, 容量, 产能, 能力, 吞吐, 용량",
    ),
    Parameter(
        "variance_ratio", "Demand variability", symbol="γ", qualifier="variance ÷ mean",
        help="Variance of demand divided by its mean. Poisson demand has 1.",
        default=1, by_product=True,
    ),
    Parameter(
        "max_distance", "Distance limit", dimension=dim.DISTANCE,
        help="No customer is served from further away than this.",
        null_means="no limit", tables=("customer",), by_product=True,
    ),
    Parameter(
        "road_factor", "Road factor", dimension=dim.FACTOR, qualifier="straight line",
        help="Multiplies great-circle distances. It does not apply to a distance table.",
        default=1, minimum=0.001, maximum=1000, decisive_rank=2,
        header_words="road factor, circuity, detour, winding, wiggle, umweg*, détour, "
        "road distance factor",
    ),
    Parameter(
        "distance_unit", "Distance unit",
        help="For distances and every input measured in them. A table may also hold minutes or "
        "rates.",
        default="mi", choices=(*LENGTHS, MINUTES, RATE),
    ),
    Parameter(
        "currency", "Currency",
        help="A label for money, such as EUR. Nothing is converted.",
        null_means="not named", text=True, since=2, group=Group.LABELS, example="EUR",
        header_words="currency, währung, devise, monnaie, moneda, moeda, valuta",
    ),
    Parameter(
        "unit", "Unit of demand",
        help="A label for what demand counts, such as pallets. Nothing is converted.",
        null_means="not named", text=True, since=2, group=Group.LABELS, example="pallets",
        header_words="uom, unit of measure, unit, einheit, mengeneinheit, unité, unidad, "
        "unidade, demand unit, volume unit",
    ),
    Parameter(
        "period", "Period",
        help="What demand, capacity, fixed cost and holding cost are per.",
        null_means="not named", choices=tuple(DAYS_IN), since=2, group=Group.LABELS,
        header_words="period, planning period, time period, demand period, periode, periodo, "
        "zeitraum",
    ),
    Parameter(
        "lost_margin", "Margin lost", dimension=dim.MONEY_PER_UNIT,
        help="Money lost on each unit of a dropped customer. It replaces the paper's β·u, and "
        "does not move with the freight rate.",
        null_means="not used", since=2, tables=("customer",), by_product=True,
        header_words="margin, contribution, deckungsbeitrag, marge, margen, margem, "
        "margine, marża",
    ),
    Parameter(
        "handling_cost", "Handling cost", dimension=dim.MONEY_PER_UNIT,
        help="Paid for each unit that goes through a DC.",
        default=0, since=2, tables=("site",),
        header_words="handling, picking, umschlagskosten, manutention, manipulación, "
        "manuseio, movimentazione, overslag",
    ),
    Parameter(
        "demand_factor", "Demand factor", dimension=dim.FACTOR, qualifier="demand",
        help="Multiplies demand: 1.2 is 20% more, in a run and in every year of a plan.",
        default=1, maximum=1e6, since=2, tables=("customer",), group=Group.RULES, by_product=True,
    ),
    Parameter(
        "min_dcs", "Fewest DCs",
        help="At least this many DCs open, when the solver chooses their number.",
        maximum=1e9, whole=True, null_means="no limit", since=2, group=Group.RULES,
    ),
    Parameter(
        "max_dcs", "Most DCs",
        help="At most this many DCs open, when the solver chooses their number.",
        maximum=1e9, whole=True, null_means="no limit", since=2, group=Group.RULES,
    ),
    Parameter(
        "service_distance", "Service distance", dimension=dim.DISTANCE,
        help="How near its own DC a customer must be to count towards the service promise.",
        null_means="none", since=2, group=Group.RULES,
    ),
    Parameter(
        "service_share", "Service promise", dimension=dim.SHARE, qualifier="of demand",
        help="At least this much of all demand, dropped demand included, has its own DC within "
        "the service distance.",
        maximum=100, null_means="no promise", since=2, group=Group.RULES,
    ),
    Parameter(
        "surge", "Extra orders to refill a reserve", dimension=dim.SHARE, qualifier="above usual",
        help="How far above its long-run rate a DC may order while it is behind. With it, each DC "
        "can hold reserve stock against shortages, so their length counts.",
        minimum=0.001, maximum=1e6, null_means="no reserve", since=2, tables=("site", "supplier"),
        by_product=True,
        group=Group.RISKS, short_label="Extra orders (%)", earlier_label="Catch-up ordering",
    ),
    Parameter(
        "shortage_cost", "Cost of a unit short", dimension=dim.MONEY_PER_UNIT,
        help="Money lost on each unit that a shortage leaves undelivered, such as its margin. With "
        "it, the reserve is the one that costs least, and shortages count in the choice of "
        "suppliers and DCs.",
        null_means="no price", since=3, tables=("site", "supplier"), group=Group.RISKS,
        by_product=True,
        short_label="Unit short",
    ),
    Parameter(
        "standby_cost", "Extra for a standby source", dimension=dim.MONEY_PER_UNIT,
        help="What a unit costs above the usual, if it is bought elsewhere in a shortage. The "
        "source is used where that is cheaper than going short.",
        null_means="no standby source", since=3, tables=("site", "supplier"), group=Group.RISKS,
        by_product=True,
        short_label="Standby",
    ),
    Parameter(
        "supply_limit", "Supply limit", dimension=dim.UNITS_PER_PERIOD,
        help="The most that may be ordered from a supplier. A poor yield uses it up sooner.",
        null_means="no limit", since=2, tables=("supplier",), group=Group.RISKS,
        short_label="Limit",
    ),
    Parameter(
        "price_premium", "Price premium", dimension=dim.MONEY_PER_UNIT,
        help="Paid for each unit delivered, above a reference price.",
        default=0, since=2, tables=("supplier",), group=Group.RISKS, short_label="Premium",
    ),
    Parameter(
        "inbound_factor", "Inbound rate", dimension=dim.FACTOR, qualifier="outbound rate",
        help="What the haul from a supplier costs, as a share of the same haul to a customer.",
        default=1, maximum=1e6, since=2, group=Group.RISKS, decisive_rank=12,
    ),
    Parameter(
        "downtime", "Downtime", symbol="q", dimension=dim.SHARE, qualifier="of the time",
        help="How much of the time a DC cannot ship. The working DC with the cheapest lane then "
        "takes over.",
        default=0, maximum=99.999, since=2, tables=("site",), group=Group.RISKS,
        business_label="Downtime of a DC",
    ),
    Parameter(
        "emergency_cost", "Emergency cost", symbol="e", dimension=dim.MONEY_PER_UNIT,
        help="For each unit that no DC can deliver during outages.",
        null_means="as a dropped unit", since=2, tables=("customer",), group=Group.RISKS,
        by_product=True,
        business_label="Cost when no DC can deliver", decisive_rank=11,
    ),
    Parameter(
        "vehicle_capacity", "Vehicle capacity", dimension=dim.UNITS,
        help="What one vehicle carries. Only routes use it.",
        minimum=1e-6, null_means="not given", since=2, group=Group.ROUTES,
    ),
    Parameter(
        "deliveries", "Deliveries", dimension=dim.FREQUENCY,
        help="Visits to each customer, each with an equal share of its demand. Only routes use "
        "it.",
        default=1, minimum=1e-6, since=2, group=Group.ROUTES,
    ),
    Parameter(
        "vehicle_cost", "Vehicle cost", dimension=dim.MONEY_PER_DISTANCE,
        help="For the distance driven. Without it, a full load out and back costs what the "
        "freight does.",
        null_means="from the freight", since=2, group=Group.ROUTES,
    ),
    Parameter(
        "route_cost", "Route cost", dimension=dim.MONEY, qualifier="per route",
        help="Paid each time that a route is driven.",
        default=0, since=2, group=Group.ROUTES,
    ),
    Parameter(
        "shipment_size", "Shipment size", dimension=dim.UNITS,
        help="What a typical shipment holds. The charge per shipment and the minimum charge are "
        "spread over it.",
        default=1, minimum=1e-9, since=3, tables=("customer",), group=Group.FREIGHT,
        by_product=True,
        decisive_rank=13,
        header_words="shipment size, drop size, order size, delivery size, consignment size, "
        "sendungsgröße, sendungsgroesse, taille d'envoi",
    ),
    Parameter(
        "shipment_cost", "Charge per shipment", dimension=dim.MONEY,
        help="Paid for each shipment to a customer, whatever its size and distance.",
        default=0, since=3, group=Group.FREIGHT,
    ),
    Parameter(
        "minimum_charge", "Minimum charge", dimension=dim.MONEY, qualifier="per shipment",
        help="The least that a shipment to a customer costs, before any crossing.",
        default=0, since=3, group=Group.FREIGHT,
    ),
    Parameter(
        "freight_factor", "Freight factor", dimension=dim.FACTOR, qualifier="freight",
        help="How much dearer the goods are to carry. It multiplies the rate, crossings, quoted "
        "rates and emissions. The common value also counts for inbound freight.",
        default=1, maximum=1e6, since=3, tables=("customer",), group=Group.FREIGHT, by_product=True,
    ),
    Parameter(
        "extra_freight", "Extra freight", dimension=dim.MONEY_PER_UNIT,
        help="Paid on each unit to a customer, whichever DC sends it. A fit to history puts here "
        "what it costs that some of its shipments come from other DCs.",
        default=0, since=3, tables=("customer",), group=Group.FREIGHT,
    ),
    Parameter(
        "freight_bill", "Last year's freight bill", dimension=dim.MONEY_PER_PERIOD,
        help="What carriage from today's DCs to the customers cost. The freight can be scaled to "
        "it, and is checked against it.",
        minimum=1e-9, null_means="not given", since=3, group=Group.FREIGHT,
    ),
    Parameter(
        "emission_rate", "Transport emissions", dimension=dim.CARBON_PER_UNIT_AND_DISTANCE,
        help="For carrying one unit one mile or km.",
        default=0, since=3, group=Group.EMISSIONS,
    ),
    Parameter(
        "inbound_emission_rate", "Inbound emissions",
        dimension=dim.CARBON_PER_UNIT_AND_DISTANCE,
        help="The same for the haul from a supplier.",
        null_means="as to customers", since=3, group=Group.EMISSIONS,
    ),
    Parameter(
        "site_emissions", "Emissions of a DC", dimension=dim.CARBON_PER_PERIOD,
        help="For heating, cooling and lighting an open DC.",
        default=0, since=3, tables=("site",), group=Group.EMISSIONS,
    ),
    Parameter(
        "carbon_price", "Carbon price", dimension=dim.MONEY_PER_CARBON,
        help="Charged on all emissions, so that the design weighs them against its other costs.",
        default=0, since=3, group=Group.EMISSIONS,
    ),
    Parameter(
        "peak_factor", "Peak factor", dimension=dim.FACTOR, qualifier="mean",
        help="The busiest period over the mean. A DC's volume times this must fit its capacity.",
        default=1, minimum=1, maximum=1000, since=3, group=Group.CHANGES,
        header_words="peak factor, peak ratio, peak to average, peak to mean, seasonal peak, "
        "spitzenfaktor, saisonspitze, facteur de pointe, factor pico",
    ),
    Parameter(
        "min_volume", "Least volume", dimension=dim.UNITS_PER_PERIOD,
        help="An open DC handles at least this much.",
        default=0, since=3, tables=("site",), group=Group.CHANGES,
    ),
    Parameter(
        "opening_cost", "Opening cost", dimension=dim.MONEY,
        help="Paid once, to open a site or to give one of today's another size.",
        default=0, since=3, tables=("site",), group=Group.CHANGES,
        header_words="setup, set up, opening, one off, one time, upfront, initial, capex, "
        "investment, construction, build, fit out, einmal*, eröffnung*, investition*, ouverture, "
        "investissement, apertura, inversión",
    ),
    Parameter(
        "closing_cost", "Closing cost", dimension=dim.MONEY,
        help="Paid once, to close one of today's DCs. It is negative if the site is sold.",
        default=0, minimum=-LARGEST, since=3, tables=("site",), group=Group.CHANGES,
        header_words="closing, closure, close, exit, shutdown, shut down, decommission*, "
        "dilapidation*, schließung*, stilllegung*, fermeture, cierre, chiusura, sluiting*",
    ),
    Parameter(
        "lease_years", "Lease left", qualifier="years",
        help="For so long, the fixed cost of one of today's DCs is owed even if it closes.",
        default=0, maximum=999, whole=True, since=3, tables=("site",), group=Group.CHANGES,
        header_words="lease, tenancy, mietvertrag*, restlaufzeit*, bail, arrendamiento",
    ),
    Parameter(
        "max_changes", "Most changes",
        help="At most this many sites open, close or change size. 1 asks for the best first move.",
        maximum=1e9, whole=True, null_means="no limit", since=3, group=Group.CHANGES,
    ),
    Parameter(
        "horizon", "Horizon", qualifier="years",
        help="The years of a plan, and those whose savings count towards the net present value of "
        "a change.",
        default=5, minimum=1, maximum=100, whole=True, since=3, group=Group.CHANGES,
        header_words="horizon, horizont*, appraisal period, evaluation period, "
        "betrachtungszeitraum, orizzonte",
    ),
    Parameter(
        "discount_rate", "Discount rate", dimension=dim.SHARE, qualifier="a year",
        help="By how much less money counts for each year that it comes later.",
        default=8, maximum=1000, since=3, group=Group.CHANGES,
        header_words="discount rate, wacc, hurdle rate, kalkulationszins*, diskont*, abzinsung*, "
        "actualisation, tasa de descuento, taxa de desconto, tasso di sconto",
    ),
    Parameter(
        "one_dc_per_customer", "One DC for each customer",
        help="All of a customer's products come from the same DC, or all are dropped.",
        default=False, switch=True, since=3, group=Group.PRODUCTS,
    ),
    Parameter(
        "growth", "Growth", dimension=dim.SHARE, qualifier="a year",
        help="By how much demand grows each year. A plan reads it; a run prices the first year.",
        default=0, minimum=-100, maximum=1e6, since=3, tables=("customer",), by_product=True,
        group=Group.YEARS,
        header_words="growth, cagr, wachstum*, zuwachs*, croissance, crecimiento, crescimento, "
        "crescita, groei, wzrost, tillväxt",
    ),
    Parameter(
        "earliest_year", "Earliest year",
        help="The first year of a plan in which a site may open, close or change size.",
        default=1, minimum=1, maximum=999, whole=True, since=3, tables=("site",), group=Group.YEARS,
        header_words="earliest, available from, not before, frühest*, verfügbar ab, au plus tôt, "
        "disponible desde",
    ),
)}

# Other ways to set parameters. They can be set and swept, and no file holds them.
SHORTHANDS = {shorthand.key: shorthand for shorthand in (
    Parameter(
        "service_level", "Service level", dimension=dim.SHARE,
        help="The share of lead times without a stock-out. It sets the paper's safety factor z.",
        default=97.5, minimum=50, maximum=99.9999, group=Group.MAIN,
    ),
    Parameter(
        "rent_change", "Change in rents", dimension=dim.SHARE,
        help="Raises or lowers the fixed cost f of every site.",
        default=0, minimum=-100, maximum=1e6,
    ),
)}

# Inputs that only a row of a table can hold.
ROW_FIELDS = {field.key: field for field in (
    Parameter(
        "latitude", "Latitude", dimension=dim.ANGLE,
        help="North is positive.",
        minimum=-90, maximum=90, short_label="Lat.",
        header_words="latitude*, lat, breite*, latitud*, breedte*, szerokość, enlem, "
        "широта, 纬度, 緯度, 위도",
    ),
    Parameter(
        "longitude", "Longitude", dimension=dim.ANGLE,
        help="East is positive.",
        minimum=-180, maximum=180, short_label="Long.",
        header_words="longitude*, lon, long, lng, länge*, laenge*, longitud*, lengte*, "
        "długość, boylam, долгота, 经度, 経度, 경도",
    ),
    Parameter(
        "x", "Plane x", dimension=dim.DISTANCE,
        help="In place of longitude.",
        minimum=-LARGEST, short_label="x",
    ),
    Parameter(
        "y", "Plane y", dimension=dim.DISTANCE,
        help="In place of latitude.",
        minimum=-LARGEST, short_label="y",
    ),
    Parameter(
        "demand", "Demand", symbol="D", dimension=dim.UNITS_PER_PERIOD,
        help="Mean demand.",
        tables=("customer",),
        header_words="demand, bedarf*, nachfrage*, demanda, domanda, fabbisogno, vraag*, "
        "popyt, zapotrzebowanie, efterfrågan, talep, besoin, requirement, "
        "спрос, потребность, 需求, 需要, 수요",
    ),
    Parameter(
        "status", "Status",
        help="Forces a site open or closed.",
        null_means="solver chooses", choices=("open", "closed"), tables=("site",),
    ),
    Parameter(
        "space", "Space", dimension=dim.FACTOR, qualifier="a usual unit",
        help="A unit's share of a DC's capacity and handling.",
        default=1, maximum=1e6, since=3, tables=("product",), by_product=True, group=Group.PRODUCTS,
    ),
    Parameter(
        "stocking_cost", "Stocking cost", dimension=dim.MONEY_PER_PERIOD,
        help="Paid at each DC that ships the product, such as for a cold store.",
        default=0, since=3, tables=("product",), by_product=True, group=Group.PRODUCTS,
    ),
)}
# fmt: on

FIELDS = PARAMETERS | ROW_FIELDS
SETTINGS = PARAMETERS | SHORTHANDS


def keys_in(*groups: Group) -> tuple[str, ...]:
    """Return the parameters in these sections of the form."""
    return tuple(key for key, field in PARAMETERS.items() if field.group in groups)


def keys_on(*tables: Table) -> tuple[str, ...]:
    """Return the parameters that rows of exactly these tables may carry."""
    return tuple(key for key, field in PARAMETERS.items() if field.tables == tables)


def keys_measured_in(*dimensions: Dimension) -> tuple[str, ...]:
    """Return the parameters of these dimensions, one dimension after the other."""
    return tuple(
        key for each in dimensions for key, field in PARAMETERS.items() if field.dimension == each
    )


YIELD_KEYS = keys_in(Group.YIELD)
ROUTE_KEYS = keys_in(Group.ROUTES)
CHARGE_KEYS = ("shipment_cost", "minimum_charge")  # paid by the shipment
TARIFF_KEYS = ("transport_weight", *CHARGE_KEYS)
SHORTAGE_PRICE_KEYS = ("shortage_cost", "standby_cost")
ONE_OFF_KEYS = ("opening_cost", "closing_cost", "lease_years")
DISCOUNTING_KEYS = ("horizon", "discount_rate")
GROWTH, EARLIEST_YEAR = PLAN_KEYS = keys_in(Group.YEARS)  # only a plan reads these
YEAR_KEYS = ("lease_years", "horizon")  # in whole years, whatever the period
# What a size of a site may set, in the order of written files.
SIZE_KEYS = (
    *("capacity", "min_volume", "fixed_cost", "handling_cost", "opening_cost", "site_emissions"),
)
LABEL_KEYS = keys_in(Group.LABELS)
TIME_KEYS = keys_measured_in(dim.TIME)
GLOBE_KEYS, PLANE_KEYS = ("latitude", "longitude"), ("x", "y")
POSITION_KEYS = (*GLOBE_KEYS, *PLANE_KEYS)
CUSTOMER_KEYS = (*POSITION_KEYS, "demand", *keys_on("customer"))
PAIR_KEYS = keys_on("site", "supplier")
PER_SUPPLIER_KEYS = (*PAIR_KEYS, *sorted(keys_on("supplier")))  # in the order of written files
SUPPLIER_KEYS = (*POSITION_KEYS, *PER_SUPPLIER_KEYS)
ONLY_PRODUCT_KEYS = tuple(key for key, field in ROW_FIELDS.items() if field.by_product)
PER_PRODUCT_KEYS = (*ONLY_PRODUCT_KEYS, *(k for k, field in PARAMETERS.items() if field.by_product))
PER_SITE_KEYS = tuple(key for key, field in FIELDS.items() if "site" in field.tables)
SITE_KEYS = (*POSITION_KEYS, *PER_SITE_KEYS)
SITE_UNIT_COST_KEYS = tuple(k for k in keys_measured_in(dim.MONEY_PER_UNIT) if k in PER_SITE_KEYS)
DEFAULTS = {key: parameter.default for key, parameter in PARAMETERS.items()}


# What a row can hold that is no number: its town, its zone, a pin, its sizes, and today's network.
TOWN, SERVED_BY, CURRENT_DC, EXISTING = "town", "served_by", "current_dc", "existing"
ZONE, SIZES, EXISTING_SIZE = "zone", "sizes", "existing_size"
PRODUCTS = "products"  # the only ones that a site can hold, or a supplier supplies
OPEN, CLOSED = "open", "closed"  # the states of a site without sizes
LINK_KEYS = (CURRENT_DC, SERVED_BY)  # these name a site
FACT_KEYS = {
    "customer": (*LINK_KEYS, TOWN, ZONE),
    "site": (EXISTING, EXISTING_SIZE, PRODUCTS, SIZES, TOWN, ZONE),
    "supplier": (PRODUCTS, TOWN, ZONE),
    "product": (),
}
PER_STREAM_KEYS = ("demand", *keys_on("customer"), *LINK_KEYS)  # a customer may give by product
_OWNED_KEYS = frozenset((*PER_SUPPLIER_KEYS, *PER_PRODUCT_KEYS, *PER_STREAM_KEYS))


def stated(parameters: Mapping[str, Value]) -> dict[str, Value]:
    """Return the parameters that a file holds: all of format 1, and the later ones in use."""
    return {
        key: value
        for key, value in parameters.items()
        if PARAMETERS[key].since == 1 or value != DEFAULTS[key]
    }


def split_key(key: str) -> tuple[str, str]:
    """Split a key such as "Dayton.lead_time" into its supplier or product, and the input.

    A plain key has "" first.
    """
    owner, _, own = key.rpartition(".")
    return (owner, own) if owner and own in _OWNED_KEYS else ("", key)


def joined_key(owner: str, key: str) -> str:
    """Return the key of one supplier's or product's own value."""
    return f"{owner}.{key}"


def declared(key: str) -> Parameter:
    """Return the declaration of any key that can be set, swept or held by a row."""
    own = split_key(key)[1]
    return SETTINGS.get(own) or FIELDS[own]
