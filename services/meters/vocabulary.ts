// The words of meter files: English, German, Dutch, French, Spanish, Portuguese, Italian, Danish, Norwegian,
// Swedish, Finnish, Czech, Slovene and Polish. Each is a pattern for lower-case text without accents.
// A word in `parts` may stand inside a compound, and one in `whole` may not. `_` is a space or nothing, and
// `.` stands for a letter that a wrong code page would change.

export const VOCABULARY = {
  time: {
    parts: `date datum dato time zeit tijd fecha horodat heure giorno orario tidspunkt tidpunkt aika paivamaara
      ajankohta zna.ka godzin hodin period interval okres obdob uhr klokke klockslag last_changed last_updated`,
    whole: `day dag tag jour dia data den dan dzien doba paiva pvm hour hours hr he hora horas ora uur stunde tid
      timme tunti kl klo [ce]as czas ura utc gmt ts dt when instant moment slot kwartier quarto`,
  },
  start: {
    parts:
      'start begin plug(?:ged)?_in\\b (?<!dis)connect(?:ion|ed)?_(?:time|at) anfang aanvang debut inicio inicial inizio iniziale alku alkaa za.atek za.etek pocz.tek po.atek',
    whole: 'from von ab ^van van$ vanaf desde dal dalle ^da da$ fra fran od datefrom fromdate datumvon',
  },
  end: {
    parts:
      '^end(?!ex|esa) unplug plug(?:ged)?_out disconnect (?:stop|finish)_(?:time|date) ending endzeit einde eind slut(?!t?ana) loppu paatty konec koniec ko.cow termino zeitraumende intervallende',
    whole:
      'end ende to until till bis tot fin fine final fim hasta ate ^al al$ alle til ^do do$ he dateto todate datumbis',
  },
  otherTime: {
    parts: 'revis registrer creat modif updated_at publi erstell actualiz zone download billing',
    whole: 'tz dst offset',
  },
  duration: {
    parts:
      'duration dauer duur duree duraci duracao durata resol aufl.sung oplosning opplosning length interval varighed kesto',
    whole: 'pas step minutes',
  },
  /** How long a run or a session took. */
  elapsed: {
    parts:
      'duration dauer duur duree duraci duracao durata elapsed (?:run|wall|charge|charging|execution)_time ladezeit laufzeit laadtijd',
    whole: '',
  },
  import: {
    parts: `import(?!e\\b|o\\b) offtake from_grid grid_consum grid_use purchas bought bezug bezogen afname afgenomen
      (?<!terug|terug.|ein)levering (?<!terug|terug.)geleverd soutir prelev preliev uttak uttag odb.r odjem prejet prevzet pobran pobor
      (?<!r.ck)delivered withdraw inkoop entrante entrata`,
    whole: 'aplus obisimport osto ostettu kob kjop kopt ae compra',
  },
  export: {
    parts: `export(?!ier) feed_in fed_in return to_grid surplus received einspeis eingespeist ruckliefer uberschuss
      terug inject inyec injec injet vertid exced immess immission cedut innmat inmat indfod overskud overskott
      myynti myyty verkkoon ylijaam dodavk p.etok oddan oddaj oddaw wprowadz saliente uscita wh_out$`,
    whole: 'aminus obisexport sold salg solgt sald as venta vente ^discharg(?:e|ed|ing)$ ^v2[gx]$',
  },
  consumption: {
    parts: `consum consom usage verbrauch verbruik forbru kulutus spot.eb poraba zu.yci zuzyt controlled_load`,
    whole: 'use used',
  },
  grid: { parts: '', whole: 'grid netz mains reseau rete rede' },
  /** One of several ways between the grid and the site, which add up. */
  branch: {
    parts: '',
    whole: `(?:grid|netz|reseau)_(?:import_)?(?:to|an|zu[mr]?|in_die|vers)\\s\\w+ (?:pv|solar|batter\\w+|ev|generator)_(?:to|an|ins)_(?:grid|netz)
      (?:batter\\w+|consumers?|loads?|home|house|ev)_(?:charg\\w+_)?from_grid`,
  },
  net: { parts: 'netto saldo bilans', whole: 'net neto nette' },
  generation: {
    parts:
      'generat generac gerac gerad generad generaz produ[ck][tcj]i?on produc[ct]i producao produzion produksj produkcj erzeug opwek tuotanto vyrob proizvod',
    whole: '',
  },
  /** Import by itself, but export beside another column of import. */
  supplied: { parts: 'lieferung abgabe', whole: '' },
  onSite: {
    parts:
      'solar(?!_sponge|_soak) produced photovolt fotovolt batter akku autoconsum self_consum eigenverbrauch eigendeckung gemeinschaft sub_meter inverter',
    whole: 'pv ev (?<!^)(?:dis)?charged (?:dis)?charged(?!$) charge(?=.*wh\\b)',
  },
  sun: { parts: 'solar produced photovolt fotovolt inverter', whole: 'pv' },
  /** All that a site uses, wherever it came from. */
  site: {
    parts: '^(?:consum|consom|verbrauch|verbruik|forbru|kulutus|haus|house|home|building)',
    whole: '^(?:site|load|usage|use)',
  },
  /** A load that may have a meter of its own. */
  appliance: { parts: 'hot_water', whole: 'ev cpu gpu d?ram' },
  /** Stands beside the use, and is no more of it. */
  comparison: {
    parts: `forecast predict expected prognos previs previous prior last_(?:year|month|week) vorjahr budget target baseline
      benchmark typical similar neighbo request adjusted peak_(?:demand|power)`,
    whole: 'heat(?!_pump|_consum|_us)',
  },
  energy: { parts: 'energ electricity elektri strom lastgang', whole: '' },
  /** Says that a column holds readings, and not of what. */
  amount: {
    parts: `value valeur valor waarde wert volum menge mangd maengde mengde maara quantit cantidad hoeveelheid hodnota
      vrednost warto.. ilo.. mno.stvi koli.ina verdi varde vaerdi`,
    whole: 'load state amount reading arvo',
  },
  power: {
    parts: 'power demand leistung vermogen puissance potenc potenz effekt teho vykon',
    whole: 'mo[ce]',
  },
  register: {
    parts: `cumul kumul acumul zahlerstand zaehlerstand meterstand tellerstand register_read meter_read meter_(?:start|stop|end) running lifetime
      malerstand malarstall matarstall mittarilukema lectura leitura lettura stanje stan_licz stav_elektrom counter`,
    whole: 'index stand register',
  },
  tariff: {
    parts: `tarif taryf peak piek normal normaal night nacht nuit creuse pleine punta llano valle vazio ponta cheia fascia
      strefa shoulder controlled phase fase obisrate`,
    whole: `[tflpe]_\\d ht nt vt mt hp hc dal laag hoog low high day dag tag jour natt nat yo paiva noc dzien rate (?:mains|leg)_[abc123]
      (?:electricity|import|export|consumption|verbruik|levering|teruglevering)_[1-4]`,
  },
  /** Stands in where the meter gave no value. */
  substitute: {
    parts: `ersatzwert substitut replacement vervangende remplacement sustitu sostitu erstatning ersattning korvaava nahradn
      nadomest zast.pcz estimated_(?:value|usage|consumption|energy) geschatte`,
    whole: '',
  },
  otherFuel: {
    parts:
      '^gas gaz aardgas erdgas kaasu plyn therm water(?!_heat|_pump) wasser district_heat fjernvarme fernwarme kaukolampo',
    whole: 'gas plin m_3 ccf eau agua acqua',
  },
  notEnergy: {
    parts: `cost price kost preis prijs prix precio preco prezzo hinta koszt compensat reactiv reattiv reaktiv blind jalov biern
      kvar apparent schein co_2 carbon emission temperat voltage spannung current intensit frequen factor dogovorjen contract
      souscrit maxim currenc valuta wahrung memory utiliz (?:cpu|gpu|mem|ram|disk)_(?:usage|used|util)`,
    whole:
      'pris cena cout eur usd gbp sek nok dkk charges?(?!.*wh\\b) kva kvah varh rplus max min importe importo limit tdp hz mhz mib gib',
  },
  remark: {
    parts:
      'status qualit kvalit calidad laatu estimat valid metodo method nature comment remark bemerk estado stato',
    whole: 'flag note notes',
  },
  label: { parts: 'type tipo tyyppi direction richtung richting kennzahl obis', whole: 'typ art code id' },
  unit: {
    parts: 'einheit eenheid unidad enhed enhet yksikko jednotk jednostk unit_of',
    whole: 'units? uom unite unita enota',
  },
  meter: {
    parts: `zahlpunkt zaehlpunkt zahlernummer malepunkt malepunkts anlaggning mittauspiste kayttopaikka merilno_mesto
      meter_?(?:id|n[ou]|serial) metering_point contador compteur contatore licznik lclid usage_point serial marktlokation messlokation`,
    whole: 'ean cups cpe prm pdl pod ppe mpan mprn nmi esiid esi_id gsrn icp malo ^meter$ ^zahler$',
  },
  /** What was running, whose name says nothing of its energy. */
  activity: { parts: '', whole: '(?:job|run|task|project|process|shift|activity|session)(?:_(?:name|id))?$' },
  sensor: { parts: 'entity sensor statistic_id', whole: '' },
  device: {
    parts: '',
    whole: `^(?:gpu|cpu|device|dev|node|host|server|socket|card|machine|pdu|outlet|plug|psu|worker|rack|channel|pci_bus)_(?:id|idx|index|name|uuid|no|number)?$
      ^(?:index|idx|uuid|instance)$`,
  },
  total: {
    parts: 'total totaal summe gesamt somme suma soma yhteensa celkem skupaj razem',
    whole: 'sum summa som i_alt',
  },
  statistic: {
    parts: 'average mittel durchschnitt gemiddeld moyenne promedio maxim minim',
    whole: 'mean avg max min media',
  },
} as const;

export type Topic = keyof typeof VOCABULARY;
