"""Invented figures in the layouts that agencies publish: the region to read, and the file."""

from tests.cases.invented import table

AGENCIES = {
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
}
