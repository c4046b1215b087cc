@echo off
rem Double-click this file to install assa-xl for Excel. It only finds Python: scripts\bootstrap.py does the rest.
rem A folder's name may hold any punctuation, so paths stay in quotes, and are never passed to CALL.
setlocal DisableDelayedExpansion
set "bootstrap=%~dp0scripts\bootstrap.py"
set "status=1"
if not exist "%bootstrap%" goto zipped

set "python="
set "candidate=py.exe"
call :try
set "candidate=python.exe"
call :try
set "folder=%LOCALAPPDATA%\Programs\Python"
call :search
set "folder=%LOCALAPPDATA%\Python"
call :search
set "folder=%ProgramFiles%"
call :search
set "folder=%USERPROFILE%"
call :search
set "folder=%ProgramData%"
call :search
if not defined python goto missing

"%python%" "%bootstrap%" excel
set "status=%errorlevel%"
goto end

:zipped
echo This file needs the rest of assa-xl beside it. If you opened it inside a zip file,
echo right-click the zip file, choose Extract All, and double-click this file in the new folder.
goto end

:missing
echo assa-xl needs 64-bit Python 3.11 or later, and found none that it can use.
echo 1. Get Python from https://www.python.org/downloads/windows/ and not from the Microsoft Store.
echo 2. Install it with the usual choices. On a company's computer, you may have to ask your IT department.
echo 3. Double-click this file again.

:end
echo.
pause
exit /b %status%

:search
if not exist "%folder%" exit /b
pushd "%folder%"
for /d %%d in (python* anaconda* miniconda* miniforge*) do (
    set "candidate=%%~fd\python.exe"
    call :try
)
popd
exit /b

rem The python.exe that only points to the Microsoft Store fails here, as a missing program does.
:try
if defined python exit /b
"%candidate%" "%bootstrap%" check <nul 2>nul
if "%errorlevel%"=="0" set "python=%candidate%"
exit /b
