"""Formulas to compare with LibreOffice, separated by ` | ` or a new line. They sit on the sheet Data."""

from assa_xl.cells import CellError

COLUMNS = {
    "A": [1, 2, 3, 4, 5, 6],
    "B": [2.5, -1, 0, 7.25, 100, 0.125],
    "C": ["apple", "Banana", "cherry", "apple pie", "APPLE", "a*b"],
    "D": [3, None, "text", "12", '=""', -4],
    "E": [1, "=1/0", 3, "=NA()", 5, 6],
    "F": [True, False, True, None, 2, "x"],
    "G": [60, 50, 40, 30, 20, 10],
    "H": ["0-4", "5-9", "10-14", "15-19", "20-24", "85+"],
    "I": ["ant", "Bee", "cat", "dog", "Eel", "fox"],
}
SHEETS = {
    "Data": {
        f"{column}{row}": value
        for column, values in COLUMNS.items()
        for row, value in enumerate(values, 1)
        if value is not None
    },
    "HIV+ Fertility": {"A1": 10, "B1": 20, "C1": 30, "A2": 1, "B2": 2, "C2": "=A2+B2", "A9": 9},
    "Men's 15–49": {"A1": 100, "B2": "='HIV+ Fertility'!C2*Rate"},
    "Last": {"A1": 1000},
}
NAMES = [
    ("Rate", "Data!$B$1"),
    ("Ages", "Data!$A$1:$A$6"),
    ("Half", "0.5"),
    ("Level", "Data!$A1:$B2"),
    ("Twice", "Rate*2"),
    ("Head", "Data!$A$1:INDEX(Data!$A$1:$A$6,3)"),
    ("Shadowed", "Last!$A$1"),
    ("Shadowed", "Data!$A$2", "Data"),
]


def split(text):
    return [formula for line in text.strip().splitlines() for formula in line.strip().split(" | ")]


AGREED = split("""
    -2^2 | 2^3^2 | 2*-3^2 | 2^-2 | 2^-1^2 | 1--1 | 1-+-2^2 | 0-2^2 | -A2^2 | 50% | -50%^2 | 2^200% | 5*10%
    1+2&3 | 1+2*3 | (1+2)*3 | 8/4/2 | 8-4-2 | 1&2=12 | 1&2="12" | 1<2=TRUE | 1/0 | 0/0 | (-8)^2 | (-8)^0.5
    1E3+.5 | 1.5e-3 | 1E308*10 | 1 + 2 | SUM( A1 , A2 ) | sum(a1:a3) | +A1 | +C1 | --TRUE | TRUE+TRUE | -D2
    0.1+0.2=0.3 | 0.1+0.2>0.3 | 1-0.9-0.1 | 0.3-0.1-0.2 | 1+1E-10=1 | "a"="A" | "a"<"B" | "b">="B" | "a"<>"b"
    1<"a" | "1"=1 | 99>"1" | D2=0 | D2="" | D2=FALSE | D2<1 | D2<"a" | D5=0 | D5="" | D2=F4 | D2<>"" | H1=H2
    D2 | D2+1 | D2&"x" | D4+1 | "3"*"4" | "20%"*1 | D3+1 | D5+1 | E2+1 | E4&"" | E2=E2 | E2+E4 | #N/A
    1/3&"" | 0.1+0.2&"" | 1234567.5&"" | -2&"" | 100&"" | "say ""A1""!" | 0.0001&""
    Rate*2 | rate | Half+Twice | SUM(Ages) | SUM(Head) | Shadowed | INDEX(Ages,2) | 'HIV+ Fertility'!C2
    'Men''s 15–49'!B2 | SUM(Data:Last!A1) | AVERAGE(Data:Last!A1:B2) | last!a1
    SUM(A1:A6) | SUM(A6:A1) | SUM($A$1:B$6) | SUM(D1:D6) | SUM(D4) | SUM(C1:C6) | SUM(E1:E3) | SUM(1,,2)
    SUM(1,TRUE) | SUM({1,2;3,4}) | SUM({1,2}*{3;4}) | SUM({1,-2}*2) | SUM(A:A) | SUM('HIV+ Fertility'!2:2)
    SUM(A1:INDEX(A1:A6,4)) | SUM(INDEX(A1:A6,2):INDEX(B1:B6,3)) | SUM(A1:A2:B4) | SUM(A1:B4 B2:B6)
    SUM((A1:A2,B1:B2)) | SUM((A1:A3,A2:A4)) | SUM(Ages A2:B3) | SUM(Data!A1:Data!A3) | SUM(A1:Rate)
    SUMSQ(A1:B6) | SUMSQ(D1:D6,2) | PRODUCT(A1:A6) | PRODUCT(D1:D6) | PRODUCT(C1:C6) | PRODUCT(D2,2)
    AVERAGE(A1:B6) | AVERAGE(D1:D6) | AVERAGE(C1:C6) | AVERAGE(A:A) | AVERAGE(D2,4) | AVERAGE(E1:E6)
    MIN(B1:B6) | MAX(B1:B6) | MAX(D1:D6) | MIN(C1:C6) | MAX(D2,-1) | MIN(A:A) | MAX(E3:E6) | MAX(0,B2*2)
    COUNT(A1:E6) | COUNT(D4) | COUNT(1,"a") | COUNT(A:A) | COUNTA(A1:F6) | COUNTA(D:D) | COUNTA(1,"")
    COUNTA(D2) | COUNTA(1/0) | COUNT(1/0) | COUNTBLANK(D1:D6) | COUNTBLANK(A:A)
    SUMPRODUCT(A1:A6,B1:B6) | SUMPRODUCT(A1:A6*B1:B6) | SUMPRODUCT((A1:A6>2)*(B1:B6>0)*G1:G6)
    SUMPRODUCT(--(C1:C6="apple"),A1:A6) | SUMPRODUCT(A1:A6,B1:B5) | SUMPRODUCT(A1:A6,E1:E6)
    SUMPRODUCT(A1:A6*D1:D6) | SUMPRODUCT(A1:B6*G1:G6) | SUMPRODUCT(A1:A2*'HIV+ Fertility'!A1:C1)
    SUMPRODUCT(A1:A6) | SUMPRODUCT(2,3) | SUMPRODUCT(1.05^-A1:A6,G1:G6) | SUMPRODUCT(EXP(-A1:A6/10))
    SUMPRODUCT(ROW(A1:A6)) | SUMPRODUCT(--ISNUMBER(D1:D6)) | SUMPRODUCT(LEN(C1:C6)) | SUMPRODUCT(A:A,G:G)
    SUMPRODUCT(--(A:A="")) | SUMPRODUCT(A:A*'HIV+ Fertility'!A:A) | SUMPRODUCT(SUMIF(A1:A6,A1:A3,G1:G6))
    SUMPRODUCT(ABS(B1:B6)) | SUMPRODUCT(ROUND(B1:B6,0)) | SUMPRODUCT(MMULT(A1:B2,A3:B4))
    SUMPRODUCT(A1:A6,D1:D6) | SUMPRODUCT(--ISNUMBER(MATCH(A1:A6,B1:B6,0))) | SUMPRODUCT(LN(B1:B6))
    SUMIF(A1:A6,">3") | SUMIF(A1:A6,">="&A2,B1:B6) | SUMIF(A1:A6,3,G1:G6) | SUMIF(A1:A6,"3",G1:G6)
    SUMIF(A1:A6,"<>3",G1:G6) | SUMIF(C1:C6,"apple",A1:A6) | SUMIF(C1:C6,"apple*",A1:A6) | SUMIF(A:A,">2",G:G)
    SUMIF(C1:C6,"?pple",A1:A6) | SUMIF(C1:C6,"a~*b",A1:A6) | SUMIF(C1:C6,"<>apple",A1:A6) | SUMIF(A1:A6,">9")
    SUMIF(C1:C6,"*e",A1:A6) | SUMIF(A1:A6,">2",G1) | SUMIF(A1:A6,"<5",D1:D6) | SUMIF(A1:A6,1,E1:E6)
    SUMIF(A1:A6,2,E1:E6) | SUMIF(H1:H6,"15-19",A1:A6) | SUMIF(H1:H6,H6,A1:A6) | SUMIF(B1:B6,"<50%")
    SUM(SUMIF(C1:C6,{"apple","cherry"},A1:A6)) | SUMIFS(G1:G6,A1:A6,">=2",A1:A6,"<=4")
    SUMIFS(G1:G6,C1:C6,"a*",B1:B6,">3") | SUMIFS(G1:G6,A1:A5,">1") | SUMIFS(G:G,A:A,">1",C:C,"<>cherry")
    COUNTIF(A1:A6,">2") | COUNTIF(D1:D6,"") | COUNTIF(D1:D6,"<>") | COUNTIF(D1:D6,">0") | COUNTIF(C1:C6,"*")
    COUNTIF(D1:D6,"<>3") | COUNTIF(D1:D6,"<>text") | COUNTIF(I1:I6,">c") | COUNTIF(B1:B6,0) | COUNTIF(D1:D6,0)
    COUNTIF(A:A,"<>1") | COUNTIF(E1:E6,">2") | COUNTIF(C1:C6,"=APPLE") | COUNTIF(C1:C6,"*p*e*")
    COUNTIF(F1:F3,TRUE) | COUNTIFS(A1:A6,">1",B1:B6,">0") | COUNTIFS(C1:C6,"a*",A1:A6,"<>1")
    AVERAGEIF(A1:A6,">2") | AVERAGEIF(A1:A6,">9") | AVERAGEIF(A1:A6,"<3",D1:D6) | AVERAGEIFS(G1:G6,A1:A6,">2")
    _xlfn.MAXIFS(G1:G6,A1:A6,">2") | _xlfn.MINIFS(G1:G6,A1:A6,"<3") | _xlfn.MAXIFS(G1:G6,A1:A6,">9")
    IF(A1>0,"y","n") | IF(A1>1,1) | IF(D2,1,2) | IF(2,1,1/0) | IF(E2,1,2) | IF(C1,1,2) | IF(TRUE,D2)
    IF(FALSE,1,) | IF(TRUE,,2) | SUM(IF(A1=1,A1:A3,B1:B3)) | IF(TRUE,D2)&"" | IFERROR(1/0,"none")
    IFERROR(A2,9) | IFERROR(D2,9) | IFERROR(VLOOKUP(9,A1:B6,2,0),-1) | _xlfn.IFNA(E4,1) | _xlfn.IFNA(E2,1)
    _xlfn.IFS(A1>1,1,A2>1,2) | _xlfn.IFS(A1>1,1) | _xlfn.IFS(TRUE,1,E2,2) | CHOOSE(2,1,2,1/0)
    CHOOSE(2.9,1,2,3) | CHOOSE(4,1,2,3) | CHOOSE(0,1) | SUM(CHOOSE(2,A1:A6,B1:B6)) | AND(A1:A6) | AND(B1:B6)
    AND(TRUE,D2) | OR(FALSE,0) | OR(F1:F6) | AND(C1:C6) | OR(TRUE,E2) | NOT(0) | NOT(D2) | TRUE() | FALSE()
    NA() | N(A2) | N(C1) | N(TRUE) | ISBLANK(D2) | ISBLANK(D5) | ISNUMBER(D4) | ISNUMBER(D2) | ISNUMBER(A1)
    ISTEXT(D4) | ISTEXT(D5) | ISTEXT(D2) | ISLOGICAL(F1) | ISLOGICAL(A1) | ISERROR(E2) | ISERROR(A1)
    ISERR(E4) | ISERR(E2) | ISNA(E4) | ISNA(E2)
    INDEX(A1:B6,4,2) | INDEX(G1:G6,2.9) | INDEX('HIV+ Fertility'!A1:C1,3) | SUM(INDEX(A1:B6,0,2))
    SUM(INDEX(A1:B6,2,0)) | SUM(INDEX(A1:B6,,1)) | INDEX(D1:D6,2) | INDEX({1,2;3,4},2,1) | INDEX(A:A,500)
    INDEX(A1:A6,-1) | INDEX(G1:G6,MATCH("cherry",C1:C6,0)) | MATCH(3,A1:A6,0) | MATCH(3.5,A1:A6)
    MATCH(0,A1:A6) | MATCH(99,A:A) | MATCH(35,G1:G6,-1) | MATCH(70,G1:G6,-1) | MATCH("BANANA",C1:C6,0)
    MATCH("*pie",C1:C6,0) | MATCH(12,D1:D6,0) | MATCH("12",D1:D6,0) | MATCH(5,E1:E6,0) | MATCH(3,A1:A6,)
    MATCH("cow",I1:I6) | MATCH(2,{1,2,2,3}) | MATCH(E2,A1:A6,0) | MATCH(D2,B1:B6,0) | MATCH(1E99,B1:B6)
    VLOOKUP(4,A1:C6,3,FALSE) | VLOOKUP(4.5,A1:C6,2) | VLOOKUP(0,A1:C6,2) | VLOOKUP(9,A1:C6,2,0)
    VLOOKUP("b*",C1:G6,5,0) | VLOOKUP(2,A1:D6,4,0) | VLOOKUP(2,A1:D6,4,0)&"" | VLOOKUP(2,A1:E6,5,0)
    VLOOKUP(3,A:G,7,TRUE) | VLOOKUP(2.5,A1:B6,2,) | VLOOKUP(2,A1:B6,0,0) | VLOOKUP("10-14",H1:I6,2,0)
    HLOOKUP(20,'HIV+ Fertility'!A1:C2,2,0) | HLOOKUP(35,'HIV+ Fertility'!1:2,2) | LOOKUP(3.5,A1:A6,G1:G6)
    LOOKUP(3,A1:B6) | LOOKUP(25,'HIV+ Fertility'!A1:C2) | LOOKUP(0,A1:A6,G1:G6) | LOOKUP(2,{1,2,3},A4:A6)
    SUM(OFFSET(A1,1,0,3,2)) | OFFSET(A1,2,6) | SUM(OFFSET(A1:A2,2,1)) | SUM(OFFSET(A1:A3,0,0,,2))
    SUM(OFFSET(G6,-2,0,2)) | OFFSET(A1,1.9,0) | ROW() | COLUMN() | ROW(C4) | COLUMN(G2) | ROWS(A1:B6)
    COLUMNS(A1:B6) | ROWS(A:A) | ROWS({1;2}) | ROW(INDEX(A1:A6,3))
    ROUND(2.5,0) | ROUND(-2.5,0) | ROUND(1.005,2) | ROUND(2.675,2) | ROUND(0.285,2) | ROUND(1250,-2)
    ROUND(1.45,1.9) | ROUND(D2,0) | ROUND(C1,0) | ROUND(1E20,2) | ROUNDUP(0.1+0.2,1) | ROUNDUP(-1.21,1)
    ROUNDUP(1.1,2) | ROUNDDOWN(4.35*100,0) | ROUNDDOWN(-1.29,1) | ROUNDDOWN(0.29,2) | TRUNC(-2.7)
    TRUNC(2.789,2) | INT(-2.5) | INT(2.9) | INT(4.35*100) | CEILING(2.1,0.5) | CEILING(-2.1,1)
    CEILING(-2.1,-1) | CEILING(0.1*3,0.1) | CEILING(2,0) | FLOOR(17,5) | FLOOR(0.3,0.1) | FLOOR(-2.1,1)
    MOD(7,3) | MOD(-3,2) | MOD(3,-2) | MOD(5.5,2) | MOD(1,0) | POWER(2,0.5) | POWER(-2,3) | POWER(0,2)
    ABS(-2) | ABS(D2) | ABS("-2") | SIGN(-2) | SIGN(0) | SQRT(2) | SQRT(-1) | EXP(1) | EXP(1000) | EXP(-1000)
    LN(2) | LN(0) | LOG(1000) | LOG(8,2) | LOG(-1) | LOG10(0.01) | PI() | SIN(1) | COS(PI()) | FACT(0)
    FACT(5.9) | FACT(25) | FACT(-1) | GAMMALN(4.5) | GAMMALN(0)
    NPV(0.1,G1:G6) | NPV(0.1,A1:B6) | NPV(0.1,D1:D6) | NPV(0,1,2) | NPV(0.05,-10,A1:A3) | PV(0.05,10,-100)
    PV(0,10,-100,5) | PV(0.05,10,-100,50,1) | FV(0.05,10,-100) | FV(0,10,-100,,1) | PMT(0.01,120,1000)
    PMT(0,10,1000) | PMT(0.01,12,1000,100,1) | PMT(0.1,0,1)
    MEDIAN(B1:B6) | MEDIAN(D1:D6) | MEDIAN(C1:C6) | GEOMEAN(A1:A6) | GEOMEAN(A1:B2) | STDEV(B1:B6) | STDEV(A1)
    _xlfn.STDEV.S(D1:D6) | STDEVP(B1:B6) | _xlfn.STDEV.P(A1) | VAR(A1:B6) | _xlfn.VAR.S(1,2,4) | VARP(A:A)
    _xlfn.VAR.P(B1:B6) | LARGE(B1:B6,2) | SMALL(D1:D6,2) | LARGE(D1:D6,1) | SMALL(A1:A6,7)
    SUM(LARGE(G1:G6,{1,2})) | PERCENTILE(B1:B6,0.3) | _xlfn.PERCENTILE.INC(B1:B6,1) | PERCENTILE(A1,0.5)
    PERCENTILE(B1:B6,2) | QUARTILE(B1:B6,1) | _xlfn.QUARTILE.INC(B1:B6,3.5) | QUARTILE(B1:B6,5)
    SLOPE(B1:B6,A1:A6) | SLOPE(D1:D6,A1:A6) | INTERCEPT(B1:B6,A1:A6) | CORREL(A1:A6,B1:B6) | SLOPE(A1:A2,{1;1})
    FORECAST(9,B1:B6,A1:A6) | _xlfn.FORECAST.LINEAR(0,G1:G6,A1:A6) | SUMXMY2(A1:A6,B1:B6)
    NORMSDIST(1.96) | _xlfn.NORM.S.DIST(1,FALSE) | NORMSINV(0.975) | _xlfn.NORM.S.INV(0) | NORMDIST(1,2,3,1)
    _xlfn.NORM.DIST(1,2,0,TRUE) | NORMINV(0.1,2,3) | _xlfn.NORM.INV(0.5,2,3) | POISSON(2.7,3,FALSE)
    _xlfn.POISSON.DIST(2,3,TRUE) | WEIBULL(10,2.5,11,TRUE) | WEIBULL(0,2,11,FALSE) | WEIBULL(-1,2,11,TRUE)
    _xlfn.WEIBULL.DIST(10,2.5,11,FALSE) | GAMMADIST(2,3,4,TRUE) | _xlfn.GAMMA.DIST(2,3,4,FALSE)
    CONCATENATE(C1," ",B1,D2) | _xlfn.CONCAT(A1:B2,"x") | _xlfn.CONCAT(I:I) | LEN(C4) | LEN(1/4) | LEN(D2)
    LEFT(C2) | LEFT(1985,2) | LEFT(C1,-1) | RIGHT(C2,3) | RIGHT(C2,0) | RIGHT(C2,99) | MID(C4,3,5)
    MID(C4,99,1) | MID(C4,0,1) | FIND("-",H3) | FIND("A",C1) | FIND("a",C2,3) | EXACT(C1,C5)
    TRIM("  a   b ") | UPPER(C2) | LOWER(C5) | VALUE(LEFT(H4,2)) | VALUE("1e2") | VALUE("x") | TEXT(7,"000")
    TEXT(1.005,"0.00") | TEXT(-0.1234,"0.0%") | TEXT(2.5,"0")
    COUNT("2",TRUE) | COUNTIF(D1:D6,"=") | COUNTIF(B1:B6,D2) | 50%% | LOOKUP(2,1/(B1:B6>5),G1:G6)
    MATCH(TRUE,INDEX(B1:B6>5,0),0) | NPV(-0.02,G1:G6) | NPV(0.1,0,0,5) | NPV(0.1,5) | PV(-0.02,10,1)
    PV(0.05,0,1,7) | FV(0.05,-3,1) | PMT(-0.01,12,100) | POISSON(0,0.5,TRUE) | GEOMEAN(G1:G6,1E9)
    STDEV(1E9+1,1E9+2,1E9+3) | STDEV(2,2) | CORREL(A1:A3,{1E-9;3E-9;2E-9}) | NORMSINV(1E-12)
    SUMPRODUCT(A1:A6/B1:B6) | SUMPRODUCT(G1:G6*1E308) | SUMPRODUCT((A1:A6>2)+(B1:B6>0)-A1:A6/G1:G6)
    {SUM(A1:A6*B1:B6)} | {SUM(IF(A1:A6>2,G1:G6))} | {MAX(IF(C1:C6="apple",A1:A6))} | {SUM(IFERROR(E1:E6,0))}
    {AVERAGE(IF(A1:A6>3,B1:B6,""))} | {MATCH(1,(A1:A6>2)*(B1:B6>0),0)} | {SUM(ROW(A1:A6)^2)}
    {SUM(1/COUNTIF(C1:C3,C1:C3))} | {MMULT(TRANSPOSE(A1:A6),B1:B6)} | {OR(A1:A6>5)} | {SUM((A:A>2)*G:G)}
    {MATCH(TRUE,A:A="",0)} | {INDEX(G1:G6,MATCH(MAX(ABS(B1:B6)),ABS(B1:B6),0))} | {SUM(ABS(B1:B6-1))}
    {SUM(CHOOSE({1,2},A1:A6,G1:G6))} | {NPV(0.1,A1:A6*2)}
    SUMPRODUCT(MAX((A1:A6<3)*G1:G6)) | SUMPRODUCT(VLOOKUP(2,A1:G6,{2,7},0)) | SUMPRODUCT(TRANSPOSE(A1:A6))
    {SUM(VLOOKUP(A1:A2,A1:G6,7))} | MAX(VLOOKUP(2,A1:D6,4),1) | H1<H2 | INDEX((A1:A2,G1:G2),2,1,2)
    _xlfn.SWITCH(A2,1,"a",2,"b") | _xlfn.SWITCH(9,1,"a","z") | _xlfn.SWITCH(9,1,"a") | AREAS((A1,B2:B3))
    INDIRECT("G"&A2) | SUM(INDIRECT("'HIV+ Fertility'!R1C1:R2C2",FALSE)) | SUM(INDIRECT("Ages")) | INDIRECT("no such")
    SUBTOTAL(9,A1:B6) | SUBTOTAL(1,D1:D6) | SUBTOTAL(3,D1:D6) | SUBTOTAL(107,A1:A6,G1:G6) | SUBTOTAL(9,E1:E3)
    _xlfn.AGGREGATE(9,6,E1:E6) | _xlfn.AGGREGATE(14,6,E1:E6,2) | _xlfn.AGGREGATE(12,2,E1:E6)
    {SUM(--(FREQUENCY(A1:B6,A1:B6)>0))} | TEXT(1234567.8,"#,##0") | TEXT(45000,"yyyy-mm-dd") | FIXED(1234.567,1)
    _xlfn.ARABIC("MCMXC") | CODE("A") | _xlfn.UNICHAR(233) | _xlfn.NUMBERVALUE("1.234,5",",",".")
    BETADIST(0.3,2,5) | BETAINV(0.3,2,5,1,3) | BINOMDIST(3,10,0.2,TRUE) | CRITBINOM(40,0.3,0.9) | CHIDIST(3,2)
    CHIINV(0.05,7) | CHITEST(A1:A6,G1:G6) | CONFIDENCE(0.05,2,30) | COVAR(A1:A6,B1:B6) | EXPONDIST(2,0.3,TRUE)
    FDIST(2,3,9) | FINV(0.05,3,9) | FTEST(A1:A6,G1:G6) | GAMMAINV(0.3,2,5) | HYPGEOMDIST(1,4,8,20) | LOGINV(0.3,1,2)
    LOGNORMDIST(4,1,2) | NEGBINOMDIST(3,5,0.4) | PERCENTRANK(G1:G6,25) | TDIST(2,9,2) | TINV(0.05,9)
    TTEST(A1:A6,B1:B6,2,3) | ZTEST(A1:A6,3,2) | DATEDIF(29000,45000,"y") | DATEDIF(29000,45000,"ym")
    _xlfn.ISOWEEKNUM(45000) | WEEKDAY(45000,2) | NETWORKDAYS(45000,45100,{45001}) | WORKDAY(45000,30)
    NETWORKDAYS.INTL(45000,45100,7) | WORKDAY.INTL(45000,30,"0000110") | DURATION(39448,42370,0.08,0.09,2,0)
    MDURATION(39448,42370,0.08,0.09,2,0) | PRICEDISC(39494,39508,0.0525,100,2) | RECEIVED(39493,39583,1000,0.0575,2)
    PRICEMAT(39493,39551,39397,0.061,0.061,0) | YIELDDISC(39494,39508,99.795,100,2)
    YIELDMAT(39522,39755,39394,0.0625,100.0123,0) | IMREAL(IMPOWER("1+2i",2))
""")

# The formulas start in row 1, so these are level with the data.
INTERSECTING = split("""
    Ages*2 | G1:G6+SUM(A1:A6*G1:G6) | IF(A:A>2,B:B,0) | ROUND(B1:B6,0)+SUM(Level)
    SUMIF(A1:A6,A1:A6,G1:G6) | A1:A3+1
""")

# LibreOffice 7 has no XLOOKUP or TOROW, so each is paired with a formula that means the same.
EQUIVALENT = {
    "INDEX(_xlfn.TOROW(A1:B6),1,4)": "B2",
    '_xlfn.XLOOKUP("cherry",C1:C6,G1:G6)': 'INDEX(G1:G6,MATCH("cherry",C1:C6,0))',
    '_xlfn.XLOOKUP("a*b",C1:C6,G1:G6)': "G6",
    '_xlfn.XLOOKUP("*pie",C1:C6,G1:G6,,2)': 'VLOOKUP("*pie",C1:G6,5,0)',
    '_xlfn.XLOOKUP("apple",C:C,G:G,,0,-1)': "G5",
    "_xlfn.XLOOKUP(9,A1:A6,G1:G6)": "VLOOKUP(9,A1:G6,7,0)",
    '_xlfn.XLOOKUP(9,A1:A6,G1:G6,"none")': 'IFERROR(VLOOKUP(9,A1:G6,7,0),"none")',
    "_xlfn.XLOOKUP(3.5,A1:A6,G1:G6,,-1)": "VLOOKUP(3.5,A1:G6,7)",
    "_xlfn.XLOOKUP(35,G1:G6,A1:A6,,1)": "MATCH(35,G1:G6,-1)",
    "SUM(_xlfn.XLOOKUP(4,A1:A6,A1:B6))": "SUM(A4:B4)",
    "_xlfn.XLOOKUP(20,'HIV+ Fertility'!A1:C1,'HIV+ Fertility'!A2:C2)": "HLOOKUP(20,'HIV+ Fertility'!A1:C2,2,0)",
    "_xlfn.XLOOKUP(1,(A1:A6>2)*(B1:B6>0),G1:G6)": "G4",
}

# LibreOffice takes TRUE for the number 1, and has its own errors. These follow Excel's rules.
EXCEL = {
    "SUM(F1:F6)": 2,
    "SUM(ROW(A3:A6))": 3,
    "COUNT(F1:F6)": 1,
    "AVERAGE(F1:F6)": 2,
    "SUMPRODUCT(F1:F6,A1:A6)": 10,
    "SUMPRODUCT(A1:A6>2,G1:G6)": 0,
    "ISNUMBER(TRUE)": False,
    "TRUE=1": False,
    'TRUE>"z"': True,
    'TRUE&""': "TRUE",
    'SUM(1,"2")': 3,
    "COUNTIF(D1:D6,12)": 1,
    "SUM('HIV+ Fertility:Last'!A1)": 1110,
    "{MIN(IF(A1:A2>0,D1:D2))}": 0,
    "SUM(E1:E6)": CellError("#DIV/0!"),
    "0^0": CellError("#NUM!"),
    "0^-1": CellError("#DIV/0!"),
    "LN(-1)": CellError("#NUM!"),
    "LOG(2,1)": CellError("#DIV/0!"),
    "FLOOR(2,0)": CellError("#DIV/0!"),
    "CEILING(2,-1)": CellError("#NUM!"),
    "INDEX(A1:A6,7)": CellError("#REF!"),
    "VLOOKUP(2,A1:B6,3,0)": CellError("#REF!"),
    "OFFSET(A1,-1,0)": CellError("#REF!"),
    "SUM(A1:A2 B1:B2)": CellError("#NULL!"),
}

COMPARED = [*INTERSECTING, *AGREED, *EQUIVALENT]
