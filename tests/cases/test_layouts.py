"""Invented figures in the layouts that agencies use. In each, the region's true new cases are NEW."""

from datetime import date, timedelta
from itertools import accumulate

import pytest

from brote.cases.reader import read_cases
from brote.errors import BroteError

NEW = [0, 24, 12, 48, 36, 84, 60, 120, 96, 72, 144, 108, 60, 84, 48, 36]
DEATHS = [0, 0, 1, 0, 2, 1, 0, 3, 1, 2, 0, 4, 1, 0, 2, 1]
DAYS = [date(2020, 3, 5) + timedelta(i) for i in range(len(NEW))]


def table(header, *rows, weekly=False):
    """Each row is a template, filled in for every day. Doubled, n is new cases, t their total, and so on."""
    lines = [header]
    for i, (n, t, m, c) in enumerate(zip(NEW, accumulate(NEW), DEATHS, accumulate(DEATHS), strict=True)):
        fields = {"d": DAYS[0] + timedelta(i * (7 if weekly else 1)), "i": i + 1, "w": i + 10, "n": n, "t": t}
        fields |= {"m": m, "c": c, "half": n // 2, "third": n // 3, "rest": n - n // 3, "sixth": n // 6}
        fields |= {
            "t_third": t // 3,
            "t_rest": t - t // 3,
            "other": 7 + i % 5,
            "rate": n / 7.3,
            "both": n + 7 + i % 5,
        }
        fields |= {"well": t // 2, "ill": t - t // 2 - c, "more": 9 * t + 5, "quarter": n // 4}
        lines += [row.format(**fields) for row in rows]
    return "\n".join(lines) + "\n"


def across(corner, *rows, style="%d/%m/%Y"):
    header = ",".join([corner, *(day.strftime(style) for day in DAYS)])
    return "\n".join([header, *(",".join([label, *map(str, values)]) for label, values in rows)]) + "\n"


LAYOUTS = {
    "United Kingdom": (
        "England",
        table(
            "areaCode,areaName,areaType,date,newCasesBySpecimenDate,cumCasesBySpecimenDate,"
            "newCasesBySpecimenDateRollingRate,newDeaths28DaysByPublishDate",
            "E92,England,nation,{d},{n},{t},{rate:.1f},{m}",
            "W92,Wales,nation,{d},{third},{t_third},{rate:.1f},0",
        ),
    ),
    "United Kingdom, one area under two types": (
        "Leeds",
        table(
            "Area name,Area code,Area type,Specimen date,Daily lab-confirmed cases,"
            "Cumulative lab-confirmed cases",
            "Leeds,E08,utla,{d},{n},{t}",
            "Leeds,E08,ltla,{d},{n},{t}",
            "England,E92,nation,{d},{both},{more}",
        ),
    ),
    "United Kingdom, overlapping ages": (
        None,
        table(
            "date,age,cases", "{d},00_59,{rest}", "{d},00_29,{third}", "{d},30_59,{third}", "{d},60+,{third}"
        ),
    ),
    "United Kingdom, a metric column": (
        None,
        table(
            "theme,topic,geography_type,geography,metric,sex,age,year,month,epiweek,date,metric_value",
            "infectious_disease,COVID-19,Nation,England,COVID-19_cases_casesByDay,all,all,2020,3,10,{d},{n}.0",
        ),
    ),
    "France, age class 0 is everyone": (
        "75",
        table(
            "dep;jour;P;T;cl_age90;pop",
            *(f"75;{{d}};{{third}};{{more}};{age};700000" for age in ("09", "19", "29")),
            "75;{d};{n};{more};0;2100000",
            *(f"2A;{{d}};1;{{more}};{age};50000" for age in ("09", "19", "29")),
            "2A;{d};3;{more};0;150000",
        ),
    ),
    "France, several sources and levels": (
        "France",
        table(
            "date,granularite,maille_code,maille_nom,cas_confirmes,deces,reanimation,gueris,source_nom",
            "{d},pays,FRA,France,{t},{c},3,,Ministère",
            "{d},pays,FRA,France,{t},{c},3,,Santé publique",
            "{d},region,REG-11,Île-de-France,{t_third},0,1,,ARS",
        ),
    ),
    "Brazil, ministry": (
        "SP",
        table(
            "regiao;estado;municipio;coduf;codmun;data;semanaEpi;populacaoTCU2019;casosAcumulado;casosNovos;"
            "obitosAcumulado;obitosNovos",
            "Brasil;;;76;;{d};10;210000000;{t};{n};{c};{m}",
            "Sudeste;SP;;35;;{d};10;45000000;{t};{n};{c};{m}",
            "Sudeste;SP;;35;350000;{d};10;;0;0;0;0",
            "Sudeste;SP;Santos;35;354850;{d};10;430000;{t_third};{third};0;0",
            "Sudeste;SP;Campinas;35;350950;{d};10;1200000;{t_rest};{rest};{c};{m}",
        ),
    ),
    "Brazil, state rows among cities": (
        "SP",
        table(
            "date,state,city,place_type,confirmed,deaths,is_last,estimated_population,city_ibge_code,death_rate",
            "{d},SP,,state,{t},{c},False,45000000,35,0.01",
            "{d},SP,Santos,city,{t_third},0,False,430000,3548500,0.0",
            "{d},SP,Campinas,city,{t_rest},{c},False,1200000,3509502,0.02",
        ),
    ),
    "Switzerland": (
        "ZH",
        table(
            "date,time,abbreviation_canton_and_fl,ncumul_tested,ncumul_conf,new_hosp,current_hosp,current_icu,"
            "ncumul_released,ncumul_deceased,source",
            "{d},14:30,ZH,{more},{t},1,{other},2,,{c},zh.example",
            "{d},,BE,,{t_third},,,,,0,be.example",
        ),
    ),
    "Switzerland, federal": (
        "CH",
        table(
            "geoRegion,datum,entries,sumTotal,timeframe_14d,sumTotal_last7d,pop,inz_entries,type",
            "CH,{d},{n},{t},FALSE,{more},8600000,{rate:.2f},COVID19Cases",
            "ZH,{d},{third},{t_third},FALSE,{t},1500000,{rate:.2f},COVID19Cases",
            "BE,{d},{rest},{t_rest},FALSE,{t},1000000,{rate:.2f},COVID19Cases",
        ),
    ),
    "Canada, whose total is named as a province": (
        None,
        table(
            "pruid,prname,prnameFR,date,numconf,numprob,numdeaths,numtotal,numtested,numtoday,ratetotal",
            "35,Ontario,Ontario,{d:%d-%m-%Y},{t_rest},0,{c},{t_rest},{more},{rest},{rate:.2f}",
            "24,Quebec,Québec,{d:%d-%m-%Y},{t_third},0,0,{t_third},{more},{third},{rate:.2f}",
            "1,Canada,Canada,{d:%d-%m-%Y},{t},0,{c},{t},{more},{n},{rate:.2f}",
        ),
    ),
    "Italy, later columns": (
        None,
        table(
            "data,stato,totale_ospedalizzati,totale_positivi,variazione_totale_positivi,nuovi_positivi,"
            "dimessi_guariti,deceduti,casi_da_screening,totale_casi,tamponi,casi_testati",
            "{d}T17:00:00,ITA,{other},{ill},{half},{n},{well},{c},{t_third},{t},{more},{more}",
        ),
    ),
    "Germany, counts by age, sex and onset": (
        "Bayern",
        table(
            "IdBundesland,Bundesland,Landkreis,Altersgruppe,Geschlecht,AnzahlFall,AnzahlTodesfall,Meldedatum,"
            "NeuerFall,NeuerTodesfall,Refdatum",
            "9,Bayern,SK München,A15-A34,M,{third},0,{d:%Y/%m/%d} 00:00:00,0,-9,2020/03/01 00:00:00",
            "9,Bayern,SK München,A15-A34,M,{third},0,{d:%Y/%m/%d} 00:00:00,0,-9,2020/03/02 00:00:00",
            "9,Bayern,SK München,A35-A59,W,{sixth},{m},{d:%Y/%m/%d} 00:00:00,0,-9,2020/03/02 00:00:00",
            "9,Bayern,LK Regen,A35-A59,W,{sixth},0,{d:%Y/%m/%d} 00:00:00,1,-9,2020/03/02 00:00:00",
            "11,Berlin,SK Berlin,A35-A59,W,{other},0,{d:%Y/%m/%d} 00:00:00,0,-9,2020/03/02 00:00:00",
        ),
    ),
    "Belgium": (
        "Flanders",
        table(
            "DATE,PROVINCE,REGION,AGEGROUP,SEX,CASES",
            "{d},Antwerpen,Flanders,10-19,F,{third}",
            "{d},Antwerpen,Flanders,10-19,M,{third}",
            "{d},Limburg,Flanders,NA,NA,{third}",
            "{d},Namur,Wallonia,20-29,M,{other}",
        ),
    ),
    "Spain, by test": (
        "M",
        table(
            "provincia_iso,fecha,num_casos,num_casos_prueba_pcr,num_casos_prueba_ag",
            "M,{d},{n},{rest},{third}",
            "NA,{d},{other},{other},0",
        ),
    ),
    "Portugal, regions beside the national column": (
        None,
        table(
            "data,confirmados,confirmados_arsnorte,confirmados_arscentro,confirmados_novos,recuperados,obitos",
            "{d:%d-%m-%Y},{t},{t_third},{t_rest},{n},{well},{c}",
        ),
    ),
    "the Netherlands, where names fail": (
        None,
        table("dag;nieuwe besmettingen;besmettingen tot nu", "{d};{n};{t}"),
    ),
    "the United States": (
        "NY",
        table(
            "submission_date,state,tot_cases,conf_cases,prob_cases,new_case,pnew_case,tot_death,new_death,created_at",
            "{d:%m/%d/%Y},NY,{t},{t_rest},{t_third},{n},{third},{c},{m},{d:%m/%d/%Y} 02:00:00 PM",
            "{d:%m/%d/%Y},NJ,{t_third},,,{third},0,0,0,{d:%m/%d/%Y} 02:00:00 PM",
        ),
    ),
    "a tracking project": (
        "NY",
        table(
            "date,state,positive,negative,totalTestResults,hospitalizedCurrently,death,positiveIncrease,total",
            "{d:%Y%m%d},NY,{t},{more},{more},{other},{c},{n},{more}",
            "{d:%Y%m%d},NJ,{t_third},{more},{more},{other},0,{third},{more}",
        ),
    ),
    "India, a status column and states as columns": (
        "MH",
        table(
            "Date,Status,TT,MH,KL,DL",
            "{d:%d-%b-%y},Confirmed,{both},{n},{other},0",
            "{d:%d-%b-%y},Recovered,{half},{half},0,0",
            "{d:%d-%b-%y},Deceased,{m},{m},0,0",
        ),
    ),
    "sexes and ages with their totals": (
        None,
        table(
            "fecha,sexo,grupo_edad,casos",
            *(f"{{d}},{sex},{age},{{quarter}}" for sex in ("Hombre", "Mujer") for age in ("0-49", "50+")),
            *(f"{{d}},Ambos,{age},{{half}}" for age in ("0-49", "50+")),
            *(f"{{d}},{sex},Todas las edades,{{half}}" for sex in ("Hombre", "Mujer")),
            "{d},Ambos,Todas las edades,{n}",
        ),
    ),
    "two breakdowns of the same cases": (
        None,
        table(
            "date,category,group,cases",
            "{d},sex,female,{half}",
            "{d},sex,male,{half}",
            "{d},age,0-49,{rest}",
            "{d},age,50+,{third}",
        ),
    ),
    "ages and sexes in one column": (
        None,
        table(
            "date,group,cases", "{d},female,{half}", "{d},male,{half}", "{d},0-49,{rest}", "{d},50+,{third}"
        ),
    ),
    "a total that only its values give away": (
        None,
        table("date,age,cases", "{d},0-19,{third}", "{d},20-59,{third}", "{d},60+,{third}", "{d},TP,{n}"),
    ),
    "regions as columns": ("Norte", table("Fecha,Norte,Sur,Total", "{d},{n},{other},{both}")),
    "regions as columns, read by their total": (
        None,
        table("Fecha,Norte,Sur,Total", "{d},{third},{rest},{n}"),
    ),
    "regions and measures as columns": (
        "Guinea",
        table("Date,Day,Cases_Guinea,Cases_Liberia,Deaths_Guinea,Deaths_Liberia", "{d},{i},{t},{more},{c},0"),
    ),
    "a header of two rows": (
        "Norte",
        table(",Norte,,Sur,\nFecha,Casos,Muertes,Casos,Muertes", "{d},{n},{m},{other},0"),
    ),
    "measures as rows": (
        None,
        table("date,variable,value", "{d},tests,{more}", "{d},confirmed,{t}", "{d},deaths,{c}"),
    ),
    "regions under a name that says nothing": ("B", table("date,unit,cases", "{d},A,{other}", "{d},B,{n}")),
    "day, month and year apart": (None, table("año,mes,día,casos", "{d.year},{d.month},{d.day},{n}")),
    "ages as columns, with their total": (None, table("date,0-19,20+,all ages", "{d},{third},{rest},{n}")),
    "numbered regions as columns": ("Región 2", table("fecha,Región 1,Región 2", "{d},{other},{n}")),
    "dashes under the header": ("Norte", table("Fecha,Norte,Sur\n,-,-", "{d},{n},{other}")),
    "units under the header": (None, table("date,tests,cases\n,samples,people", "{d},{more},{n}")),
    "sexes as columns": (None, table("fecha,casos hombres,casos mujeres", "{d},{third},{rest}")),
    "places whose names hold the letters of a measure": (
        "Napoli",
        table("data,Napoli,Caserta,Salerno", "{d},{n},{other},{half}"),
    ),
    "dates written once, as in a pivot table": ("B", table("date,region,cases", "{d},A,{other}", ",B,{n}")),
    "a data frame's row numbers": (None, table(",date,x", "{i},{d},{n}")),
    "no header": (None, table("", "{d},{n}")),
    "aligned with spaces": (None, table("date        new cases", "{d}  {n:9}")),
    "a row of totals at the end": (
        None,
        table("Fecha,Casos", "{d},{n}") + f"Total,{sum(NEW)}\nFuente: MINSAL\n",
    ),
    "dates as columns, with a column of totals": (
        "Norte",
        across("Región", ("Norte", [*NEW, sum(NEW)]), ("Sur", [*DEATHS, 18])).replace(
            "2020\n", "2020,Total\n"
        ),
    ),
    "dates as columns and measures as rows, by region": (
        "Norte",
        across(
            "Región,Categoría",
            ("Norte,Fallecidos", accumulate(DEATHS)),
            ("Norte,Casos acumulados", accumulate(NEW)),
            ("Sur,Casos acumulados", range(16)),
        ),
    ),
    "dates as columns, by age and sex": (
        None,
        across(
            "Grupo de edad,Sexo",
            *(
                (f"{age},{sex}", [t // 4 for t in accumulate(NEW)])
                for age in ("00 - 49", "50 y más")
                for sex in "MF"
            ),
        ),
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_agencys_layout_gives_the_true_cases(layout, column):
    region, text = LAYOUTS[layout]
    assert column(text, region=region) == NEW
    assert column(text, "date", region) == [str(day) for day in DAYS]


@pytest.mark.parametrize(
    "layout",
    [
        "United Kingdom",
        "Brazil, ministry",
        "Switzerland",
        "Italy, later columns",
        "Germany, counts by age, sex and onset",
        "the United States",
        "India, a status column and states as columns",
        "regions and measures as columns",
        "a header of two rows",
        "measures as rows",
        "dates as columns and measures as rows, by region",
    ],
)
def test_deaths_come_with_the_cases(layout, column):
    region, text = LAYOUTS[layout]
    assert column(text, "deaths", region) == list(accumulate(DEATHS))


WEEKLY = {
    "ECDC": (
        "2020-03-08",
        table(
            "country,country_code,continent,population,indicator,weekly_count,year_week,rate_14_day,cumulative_count",
            "Malta,MLT,Europe,500000,cases,{n},2020-{w},{rate:.4f},{t}",
            "Malta,MLT,Europe,500000,deaths,{m},2020-{w},{rate:.4f},{c}",
        ),
    ),
    "ISO weeks": ("2020-03-08", table("week,cases", "2020-W{w},{n}")),
    "Brazil": ("2020-03-07", table("SE,casos,p_inc100k,Rt", "2020{w},{n},{rate:.2f},1.1")),
    "Peru": ("2020-03-07", table("ano,semana,enfermedad,casos", "2020,{w},DENGUE,{n}")),
    "Germany": ("2020-03-08", table("Meldejahr;Meldewoche;Fälle", "2020;{w};{n}")),
    "a year in the title": ("2020-03-07", table("Dengue 2020\nSemana,Casos", "SE {w},{n}")),
    "weeks as columns": (
        "2020-03-07",
        f"Casos en 2020\nRegión,{','.join(f'SE {w}' for w in range(10, 26))}\nA,{','.join(map(str, NEW))}\n",
    ),
    "the week's last day": ("2020-03-05", table("week ending,cases", "{d},{n}", weekly=True)),
    "the week's first day": ("2020-03-11", table("week_start,cases", "{d},{n}", weekly=True)),
}


@pytest.mark.parametrize("layout", WEEKLY)
def test_weekly_counts_are_observed_as_weeks(layout):
    first_end, text = WEEKLY[layout]
    seen = read_cases(text).observations("new_cases")
    assert list(seen.values) == NEW
    assert set(seen.days[1:]) == {7}
    assert str(seen.last[0]) == first_end


def people(header, template, discarded=None):
    rows = [
        template.format(d=day, id=0, age=20 + 3 * k)
        for day, n in zip(DAYS, DEATHS, strict=True)
        for k in range(n)
    ]
    rows += [discarded.format(d=day, id=0, age=30) for day in DAYS] if discarded else []
    return "\n".join([header, *(row.replace("#", str(number)) for number, row in enumerate(rows, 1))]) + "\n"


LINE_LISTS = {
    "Argentina": people(
        "id_evento_caso,sexo,edad,residencia_provincia_nombre,fecha_apertura,sepi_apertura,clasificacion_resumen",
        "#,F,{age},Salta,{d},11,Confirmado",
        "#,M,{age},Jujuy,{d},11,Descartado",
    ),
    "Peru": people(
        "FECHA_CORTE;DEPARTAMENTO;PROVINCIA;METODODX;EDAD;SEXO;FECHA_RESULTADO;UBIGEO;id_persona",
        "20220101;LIMA;LIMA;PCR;{age};FEMENINO;{d:%Y%m%d};150101;7#",
    ),
    "Bogotá, whose cases are numbered": people("CASO,FECHA_DIAGNOSTICO,EDAD,SEXO", "#,{d},{age},F"),
    "Mexico, with coded answers": people(
        "ID_REGISTRO,ORIGEN,SECTOR,SEXO,ENTIDAD_RES,TIPO_PACIENTE,FECHA_SINTOMAS,FECHA_DEF,EDAD,OTRO_CASO",
        "z#,1,12,2,09,1,{d},9999-99-99,{age},99",
    ),
    "a field notebook": people("name,age,onset", "Person #,{age},{d:%d/%m/%Y}"),
    "a hospital's register": people("case_id,date_onset,outcome,ct_value,wt_kg", "x#z,{d},Death,2#,5#"),
    "only dates": people("onset", "{d}"),
}


@pytest.mark.parametrize("layout", LINE_LISTS)
def test_a_line_list_is_counted_by_day_with_true_zeros(layout, column):
    assert column(LINE_LISTS[layout]) == DEATHS[2:]


def test_a_line_list_can_be_counted_by_another_date(column):
    text = "id,onset,reported,age\n1,2020-03-01,2020-03-04,30\n2,2020-03-03,2020-03-04,41\n3,,2020-03-05,8\n"
    assert column(text) == [2, 1]
    assert column(text, date_column="onset") == [1, 0, 1]
    assert any("no date" in note for note in read_cases(text, date_column="onset").notes)


def test_rows_that_a_table_of_small_groups_omits_are_zeros(column):
    rows = [
        f"{day},{age},{1 + i % 2}" for i, day in enumerate(DAYS) for age in ("0-9", "10-19", "20+")[i % 3 :]
    ]
    assert column("\n".join(["date,age,cases", *rows])) == [(3 - i % 3) * (1 + i % 2) for i in range(16)]


@pytest.mark.parametrize(
    "text",
    [
        table("date,temperature,humidity", "{d},{rate:.1f},{other}"),
        table("fecha,region,dosis_administradas", "{d},Norte,{n}", "{d},Sur,{t}"),
        table("date,age,sex,hospital_admissions", "{d},0-9,F,{n}", "{d},10-19,F,{t}"),
        table("date,cases_per_100k", "{d},{rate:.2f}"),
        table("date,open,close", "{d},{rate:.2f},{rate:.2f}"),
        table("date,cases", "{d},"),
        table("date,region,cases", "{d},A,", "{d},B,"),
        table("date,measure", "{d},schools closed", "{d},bars closed"),
        table("date,visitors,downloads", "{d},{n},{other}"),
        table("date,comment", "{d},quiet"),
        "name,age\nAna,31\nLuis,45\n",
        "date,cases\n",
        "Dear colleague,\nthe figures follow tomorrow.\n",
    ],
)
def test_a_file_without_cases_is_refused_with_the_reason(text):
    with pytest.raises(BroteError, match="holds no cases"):
        read_cases(text)


def test_the_infected_beside_the_susceptible_are_active_cases(column):
    assert column(table("date,S,I,R", "{d},{more},{n},{t}"), "active") == NEW


def test_diseases_are_not_added_together(column):
    text = table("fecha,evento,casos", "{d},Dengue,{n}", "{d},Zika,{other}")
    with pytest.raises(BroteError, match="several diseases"):
        read_cases(text)
    assert column(text, where={"evento": "dengue"}) == NEW


def test_many_regions_without_a_total_are_listed_for_choosing(column):
    text = table("date,region,cases,population", "{d},Ñuble,{third},100", "{d},Maule,{rest},200")
    with pytest.raises(BroteError, match="“Ñuble” and “Maule”"):
        read_cases(text)
    with pytest.raises(BroteError, match="closest are “Maule”"):
        read_cases(text, "Maul")
    assert column(text, region=["nuble", "MAULE"]) == column(text, region="All regions") == NEW
    assert read_cases(text, "All regions").population == 300


def test_a_total_chosen_with_its_part_is_counted_once(column):
    _, text = LAYOUTS["Canada, whose total is named as a province"]
    assert column(text, region=["Canada", "Quebec"]) == column(text, region="All regions") == NEW


def test_a_sum_is_unknown_where_a_part_is_blank(column):
    text = "date,region,new_cases\n" + "".join(
        f"2020-03-0{day},A,{a}\n2020-03-0{day},B,5\n" for day, a in enumerate(["10", "", "30"], 1)
    )
    assert column(text, region=["A", "B"]) == [15, None, 35]


def test_places_of_one_name_are_told_apart(column):
    text = table("date,state,county,cases", "{d},Ohio,Lake,{n}", "{d},Utah,Lake,{other}", "{d},Utah,Iron,1")
    with pytest.raises(BroteError, match="“Lake, Ohio” and “Lake, Utah”"):
        read_cases(text, "Lake")
    assert column(text, region="Lake, Ohio") == NEW
